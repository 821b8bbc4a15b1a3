import type { Resource } from '$lib/contract/computing';
import { isValues, type Schema, type Values } from '$lib/forms/schema';

export const KINDS: Record<string, string | undefined> = {
  local: "The server's own machine",
  slurm: 'A SLURM cluster',
  slurm_sudo: 'A SLURM cluster, through sudo',
  slurm_ssh: 'A SLURM cluster, through SSH'
};

export const kindsOf = (isEngine: boolean): string[] =>
  isEngine ? ['slurm', 'local'] : ['slurm_sudo', 'slurm_ssh', 'local'];

const text = (title: string, description?: string): Schema => ({
  title,
  description,
  type: 'string'
});
const count = (title: string, standard?: number, more?: Schema): Schema => ({
  title,
  type: 'integer',
  minimum: 1,
  default: standard,
  ...more
});
const memory = (title: string, standard?: number, description?: string): Schema => ({
  title,
  description,
  type: ['integer', 'string'],
  default: standard,
  'x-widget': 'memory'
});
const group = (title: string, properties: Record<string, Schema>, more?: Schema): Schema => ({
  title,
  type: 'object',
  properties,
  ...more
});
const pairs = (title: string, description: string): Schema => ({
  title,
  description,
  type: 'object',
  additionalProperties: { type: 'string' }
});

const PLACEMENT = {
  partition: text('Partition'),
  constraint: text('Constraint', 'A feature that the nodes must have.'),
  time: { title: 'Time limit of a job', type: ['integer', 'string'], 'x-widget': 'duration' },
  extra_lines: {
    title: 'Set-up lines',
    description: 'Shell lines, such as "module load cuda", or #SBATCH options.',
    type: 'array',
    items: text('Line')
  }
} satisfies Record<string, Schema>;

const clusterSchema = (isEngine: boolean): Schema =>
  group(
    'Cluster',
    {
      default_slurm_config: group(
        'For every job',
        {
          ...PLACEMENT,
          account: text('Account', 'For users who have none of their own.'),
          cpus_per_task: count('CPUs, if a task does not say', 1),
          mem: memory('Memory, if a task does not say', 4000)
        },
        { default: {} }
      ),
      gpu_slurm_config: group('For steps that need a GPU', {
        gres: text('Generic resources', 'Such as gpu:1.'),
        ...PLACEMENT
      }),
      batching_config: group(
        'Size and number of jobs',
        {
          target_cpus_per_job: count('Usual CPUs in a job', 4),
          max_cpus_per_job: count('Most CPUs in a job', 16),
          target_mem_per_job: memory('Usual memory of a job', 16_000),
          max_mem_per_job: memory('Most memory of a job', 64_000),
          target_num_jobs: count('Usual jobs for a step', 50),
          max_num_jobs: count('Most jobs for a step', 200)
        },
        {
          default: {},
          description:
            'A step is packed into jobs of the usual size, and into larger ones if those would be too many.'
        }
      ),
      user_local_exports: pairs(
        'Cache variables',
        'Each is set to a folder of this name inside the cache.'
      ),
      ...(isEngine && {
        file_patience_seconds: count('Wait for the shared disk', 120, { 'x-unit': 's' })
      })
    },
    { default: {} }
  );

const localSchema = (isEngine: boolean): Schema =>
  group(
    'This machine',
    {
      parallel_tasks_per_job: count('Most images of a step at once'),
      ...(isEngine && {
        memory_budget: memory(
          'Memory for jobs',
          undefined,
          'Without it, four fifths of the machine.'
        )
      })
    },
    { default: {} }
  );

/** fractal-server needs to be told more, since it builds environments and reaches clusters for many accounts. */
function fractalProperties(type: string): Record<string, Schema> {
  return {
    ...(type === 'slurm_ssh' && { host: text('Host') }),
    ...(type !== 'local' && {
      jobs_slurm_python_worker: text(
        'Python on the nodes',
        'It must have fractal-server installed.'
      )
    }),
    tasks_python_config: group(
      'Python for packages',
      {
        default_version: text('Usual version', 'Such as 3.12.'),
        versions: pairs('Interpreters', 'The path of each version.'),
        pip_cache_dir: text("pip's cache folder")
      },
      { default: {}, required: ['default_version', 'versions'] }
    ),
    tasks_pixi_config: {
      title: 'Pixi settings',
      type: 'object',
      additionalProperties: true,
      default: {}
    }
  };
}

export function resourceSchema(type: string, isEngine: boolean): Schema {
  const more = isEngine ? {} : fractalProperties(type);
  const orHome = isEngine ? " Without it, they go into Platework's home folder." : '';
  return {
    type: 'object',
    required: [
      'name',
      ...(isEngine ? [] : ['jobs_local_dir', 'tasks_local_dir', ...Object.keys(more)])
    ],
    properties: {
      name: text('Name'),
      prevent_new_submissions: {
        title: 'Take no new jobs',
        type: 'boolean',
        default: false,
        'x-widget': 'switch'
      },
      jobs_local_dir: text(
        'Folder for jobs',
        `It holds their logs${type === 'local' ? '' : ', and the nodes must see it'}.${orHome}`
      ),
      tasks_local_dir: text('Folder for packages', `It holds their environments.${orHome}`),
      ...(type !== 'local' && {
        jobs_poll_interval: count('Ask SLURM every', 5, { 'x-unit': 's' })
      }),
      jobs_runner_config: type === 'local' ? localSchema(isEngine) : clusterSchema(isEngine),
      ...more
    }
  };
}

const withoutNulls = (values: Values): Values =>
  Object.fromEntries(
    Object.entries(values).flatMap(([key, value]) =>
      value === null ? [] : [[key, isValues(value) ? withoutNulls(value) : value]]
    )
  );

/** Settings that the form has no field for stay among the values, and are shown by name. */
export function valuesOf(resource: Resource, schema: Schema): Values {
  return withoutNulls(
    Object.fromEntries(Object.entries(resource).filter(([key]) => key in (schema.properties ?? {})))
  );
}
