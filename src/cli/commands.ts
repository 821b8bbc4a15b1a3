import { Command, InvalidArgumentError, Option } from 'commander';
import { description, version } from '../../package.json';
import type { CheckOptions } from './check';
import type { InfoOptions } from './info';
import { defaultHome } from './install';
import type { RunOptions } from './run';
import type { ServeOptions } from './serve';

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('A port is a whole number from 0 to 65535.');
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function collectUrl(text: string, earlier: URL[] = []): URL[] {
  const url = /^https?:\/\//i.test(text) ? URL.parse(text) : null;
  if (url?.pathname === '/') return [...earlier, url];
  throw new InvalidArgumentError(
    'Give an address without a path, such as https://plates.example.org.'
  );
}

const homeOption = (): Option =>
  new Option('--home <dir>', 'folder for the database and default outputs').default(
    defaultHome(),
    '~/.platework'
  );

// Each command imports its own code, so that `platework task` does not load a server.
const program = new Command('platework').description(description).version(version);

function withServerOptions(command: Command): Command {
  return command
    .option(
      '--port <number>',
      'port to listen on, or 0 for any free one (default: 8080, or the next free one)',
      parsePort
    )
    .option('--host <host>', 'address to listen on', '127.0.0.1')
    .addOption(homeOption())
    .option(
      '--allow <dir>',
      'folder that you may read and write; repeat it for more (default: your home folder and the current one)',
      collect
    )
    .option(
      '--url <address>',
      'address at which others reach it, such as https://plates.example.org; repeat it for more',
      collectUrl
    )
    .option('--no-open', 'do not open a browser');
}

withServerOptions(program.command('serve', { isDefault: true }))
  .description('serve the app and print a sign-in link')
  .action(async (options: ServeOptions) => (await import('./serve')).serve(options));

withServerOptions(program.command('view'))
  .description('open one store in the viewer')
  .argument('<path>', 'an OME-Zarr folder, a .zip or .ozx, or a web or s3:// address')
  .action(async (path: string, options: ServeOptions) =>
    (await import('./serve')).view(path, options)
  );

program
  .command('run')
  .description('run a workflow without a browser')
  .argument('<workflow.json>', "a workflow in Fractal's export format")
  .requiredOption('--zarr-dir <dir>', 'folder for the images that the workflow makes')
  .option('--check', 'only say what would go wrong, and write nothing')
  .addOption(homeOption())
  .action(async (file: string, options: RunOptions) =>
    options.check
      ? (await import('./check-workflow')).checkOnly(file, options)
      : (await import('./run')).run(file, options)
  );

program
  .command('task')
  .description('run one unit of a built-in task')
  .argument('<name>', 'the task, such as "Segment nuclei" or segment-nuclei')
  .requiredOption('--args-json <file>', 'file that holds the arguments')
  .requiredOption('--out-json <file>', 'file to write the output to')
  .action(async (name: string, options: { argsJson: string; outJson: string }) => {
    const { findTask, runUnit } = await import('../tasks');
    const files = { argsFile: options.argsJson, outFile: options.outJson };
    process.exitCode = await runUnit(findTask(name), files);
  });

program
  .command('info')
  .description('say what a source holds: its format, wells, channels and size')
  .argument('<path>', "a microscope's folder, an image file, or an OME-Zarr")
  .option(
    '--pattern <pattern>',
    'what the parts of file names mean, as in "*_{well}_s{field}_{channel}.tif"'
  )
  .option('--projections', "take an ImageXpress's own projections instead of its z planes")
  .option('--thumbnail <file>', 'save the thumbnail as a PNG')
  .option('--quick', 'stop looking for missing and damaged files after three seconds')
  .option('--json', 'print the facts as JSON')
  .addOption(homeOption())
  .action(async (path: string, options: InfoOptions) =>
    (await import('./info')).info(path, options)
  );

program
  .command('check')
  .description('say what is wrong with an OME-Zarr store or a task manifest')
  .argument('<path>', 'a store folder, a .zip or .ozx, one JSON file of attributes, or a manifest')
  .option('--strict', 'fail on warnings too')
  .option('--chunks', 'decode every chunk, not only a sample')
  .option('--json', 'print the report as JSON')
  .action(async (path: string, options: CheckOptions) =>
    (await import('./check')).check(path, options)
  );

await program.parseAsync().catch((error: Error) => {
  console.error(error.message);
  process.exit(1);
});
