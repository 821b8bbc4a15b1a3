// A secret can have any name, so other programs get only the variables that are listed here.

const FOR_ALL = [
  'PATH HOME USER LOGNAME SHELL TERM TZ LANG LANGUAGE LC_* TMPDIR TMP TEMP XDG_*_HOME',
  'LD_LIBRARY_PATH DYLD_LIBRARY_PATH *_PROXY SSL_CERT_* *_CA_BUNDLE NODE_EXTRA_CA_CERTS',
  'PATHEXT COMSPEC SYSTEMROOT SYSTEMDRIVE WINDIR USERPROFILE APPDATA LOCALAPPDATA PROGRAMDATA PROGRAMFILES',
  'PYTHONPATH PYTHONHOME PYTHONNOUSERSITE PYENV_ROOT PYENV_VERSION VIRTUAL_ENV CONDA_PREFIX JAVA_HOME'
];
const FOR_TASKS = [
  'CUDA_* NVIDIA_VISIBLE_DEVICES ROCR_VISIBLE_DEVICES *_NUM_THREADS NUMBA_* MPLCONFIGDIR',
  'HF_HOME TORCH_HOME CELLPOSE_LOCAL_MODELS_PATH FRACTAL_TASK_LOG_*',
  'SLURM_CONF SLURM_CONF_SERVER MODULEPATH MODULESHOME LOADEDMODULES LMOD_* BASH_FUNC_*'
];
const FOR_INSTALLERS = ['PIP_* UV_* CC CXX CFLAGS LDFLAGS'];

function variablesNamed(lists: string[]): Record<string, string> {
  const patterns = lists.flatMap((list) => list.match(/[\w*]+/g) ?? []);
  const listed = new RegExp(`^(${patterns.join('|').replaceAll('*', '.*')})$`, 'i');
  const passed = Object.entries(process.env).filter(
    ([name]) => listed.test(name) && name !== 'PLATEWORK_TOKEN'
  );
  return Object.fromEntries(passed) as Record<string, string>;
}

/** The keys to S3 go only to work that may use an S3 folder. */
export const taskEnvironment = ({ mayUseS3 }: { mayUseS3: boolean }): Record<string, string> =>
  variablesNamed([
    ...FOR_ALL,
    ...FOR_TASKS,
    mayUseS3 ? 'AWS_*' : '',
    process.env.PLATEWORK_TASK_ENV ?? ''
  ]);

/** For Platework's own helper processes. */
export const helperEnvironment = (): Record<string, string> => ({
  ...taskEnvironment({ mayUseS3: true }),
  ...variablesNamed(['PLATEWORK_TASK_ENV PLATEWORK_IDLE_MINUTES'])
});

export const installerEnvironment = (): Record<string, string> =>
  variablesNamed([...FOR_ALL, ...FOR_INSTALLERS]);
