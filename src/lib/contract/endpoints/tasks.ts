import { z } from 'zod';
import type { Endpoint } from '../endpoint';
import { activity, customPackage, pipPackage, taskCreate, taskUpdate } from '../packages';
import { wholeNumber } from '../requests';
import { slimTask, task, taskGroup } from '../resources';
import { flag, G, integer, text } from './parts';

export default {
  listTasks: { method: 'GET', path: '/api/v2/task/', response: z.array(slimTask) },
  createTask: {
    method: 'POST',
    path: '/api/v2/task/',
    body: taskCreate,
    response: task,
    status: 201
  },
  getTask: { method: 'GET', path: '/api/v2/task/{task_id}/', response: task },
  updateTask: {
    method: 'PATCH',
    path: '/api/v2/task/{task_id}/',
    body: taskUpdate,
    response: task
  },
  deleteTask: { method: 'DELETE', path: '/api/v2/task/{task_id}/', status: 204 },
  makeCore: { method: 'POST', path: '/admin/v2/task/make-core/', body: z.array(wholeNumber()) },
  makeNotCore: {
    method: 'POST',
    path: '/admin/v2/task/make-not-core/',
    body: z.array(wholeNumber())
  },
  listTaskGroups: {
    method: 'GET',
    path: '/api/v2/task-group/',
    query: z.object({ only_active: flag, only_owner: flag }),
    response: z.array(z.tuple([z.string(), z.array(taskGroup)]))
  },
  getTaskGroup: {
    method: 'GET',
    path: `${G}/`,
    response: taskGroup.extend({ task_list: z.array(task) })
  },
  deactivateTaskGroup: {
    method: 'POST',
    path: `${G}/deactivate/`,
    response: activity,
    status: 202
  },
  reactivateTaskGroup: {
    method: 'POST',
    path: `${G}/reactivate/`,
    response: activity,
    status: 202
  },
  deleteTaskGroup: { method: 'POST', path: `${G}/delete/`, response: activity, status: 202 },
  collectPip: {
    method: 'POST',
    path: '/api/v2/task/collect/pip/',
    isForm: true,
    body: pipPackage,
    response: activity,
    status: 202
  },
  collectPixi: {
    method: 'POST',
    path: '/api/v2/task/collect/pixi/',
    response: activity,
    status: 202
  },
  collectCustom: {
    method: 'POST',
    path: '/api/v2/task/collect/custom/',
    body: customPackage,
    response: z.array(task),
    status: 201
  },
  listActivities: {
    method: 'GET',
    path: '/api/v2/task-group/activity/',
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
    response: activity
  }
} as const satisfies Record<string, Endpoint>;
