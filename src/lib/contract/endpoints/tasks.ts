import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import {
  activity,
  audienceChange,
  customPackage,
  pipPackage,
  taskCreate,
  taskUpdate
} from '../packages';
import { slimTask, task, taskGroup } from '../replies';
import { audience, flag, G, integer, text } from './parts';

export default {
  listTasks: {
    method: 'GET',
    path: '/api/v2/task/',
    access: 'reader',
    response: z.array(slimTask)
  },
  createTask: {
    method: 'POST',
    path: '/api/v2/task/',
    access: 'admin',
    query: audience,
    body: taskCreate,
    response: task,
    status: 201
  },
  getTask: { method: 'GET', path: '/api/v2/task/{task_id}/', access: 'reader', response: task },
  updateTask: {
    method: 'PATCH',
    path: '/api/v2/task/{task_id}/',
    access: 'admin',
    body: taskUpdate,
    response: task
  },
  deleteTask: { method: 'DELETE', path: '/api/v2/task/{task_id}/', access: 'admin', status: 204 },
  listTaskGroups: {
    method: 'GET',
    path: '/api/v2/task-group/',
    access: 'reader',
    query: z.object({ only_active: flag, only_owner: flag }),
    response: z.array(z.tuple([z.string(), z.array(taskGroup)]))
  },
  getTaskGroup: {
    method: 'GET',
    path: `${G}/`,
    access: 'reader',
    response: taskGroup.extend({ task_list: z.array(task) })
  },
  shareTaskGroup: {
    method: 'PATCH',
    path: `${G}/`,
    access: 'admin',
    body: audienceChange,
    response: taskGroup
  },
  deactivateTaskGroup: {
    method: 'POST',
    path: `${G}/deactivate/`,
    access: 'admin',
    response: activity,
    status: 202
  },
  reactivateTaskGroup: {
    method: 'POST',
    path: `${G}/reactivate/`,
    access: 'admin',
    response: activity,
    status: 202
  },
  deleteTaskGroup: {
    method: 'POST',
    path: `${G}/delete/`,
    access: 'admin',
    response: activity,
    status: 202
  },
  collectPip: {
    method: 'POST',
    path: '/api/v2/task/collect/pip/',
    access: 'admin',
    isForm: true,
    query: audience,
    body: pipPackage,
    response: activity,
    status: 202
  },
  collectPixi: {
    method: 'POST',
    path: '/api/v2/task/collect/pixi/',
    access: 'admin',
    response: activity,
    status: 202
  },
  collectCustom: {
    method: 'POST',
    path: '/api/v2/task/collect/custom/',
    access: 'admin',
    query: audience,
    body: customPackage,
    response: z.array(task),
    status: 201
  },
  listActivities: {
    method: 'GET',
    path: '/api/v2/task-group/activity/',
    access: 'reader',
    query: z.object({
      task_group_activity_id: integer.optional(),
      taskgroupv2_id: integer.optional(),
      pkg_name: text,
      status: activity.shape.status.optional(),
      action: activity.shape.action.optional(),
      timestamp_started_min: z.iso.datetime({ offset: true }).optional()
    }),
    response: z.array(activity)
  },
  getActivity: {
    method: 'GET',
    path: '/api/v2/task-group/activity/{activity_id}/',
    access: 'reader',
    response: activity
  }
} as const satisfies Record<string, Endpoint>;
