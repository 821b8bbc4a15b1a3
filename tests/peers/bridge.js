// Lets the Python tests call the library's own functions. Each line in is a call, and each line out its answer.
import { writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { createServer } from 'vite';
import { findTask } from '../../dist/node/tasks.js';

const vite = await createServer({
  configFile: false,
  logLevel: 'error',
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
  resolve: { alias: { $lib: fileURLToPath(new URL('../../src/lib', import.meta.url)) } }
});
const modules = [
  'disk/disk-store',
  'disk/image-parts',
  'ngff/image',
  'ngff/tables/columns',
  'ngff/tables/read-table',
  'ngff/tables/regions',
  'ngff/tables/table',
  'viewer/measure/explorer',
  'viewer/measure/frame'
];
const lib = {};
for (const name of modules) Object.assign(lib, await vite.ssrLoadModule(`$lib/${name}.ts`));

const open = (path) => lib.Image.open(lib.diskStore(path));
const tableOf = async (path, name) => lib.readTable(await (await open(path)).table(name));

const calls = {
  async task(name, args) {
    const warnings = [];
    const run = (input) =>
      findTask(name).runUnit(input, {
        info() {},
        progress() {},
        warn: (line) => warnings.push(line)
      });
    const outputs = [await run(args)];
    for (const unit of outputs[0]?.parallelization_list ?? []) outputs.push(await run(unit));
    return {
      warnings,
      image_list_updates: outputs.flatMap((each) => each?.image_list_updates ?? [])
    };
  },
  async read(path, name) {
    const columns = lib.flatColumns(await tableOf(path, name));
    return Object.fromEntries(columns.map((column) => [column.name, lib.cellsOf(column)]));
  },
  async copy(path, name, backend) {
    const image = await open(path);
    const info = lib.readTableInfo(await image.table(name));
    await lib.addTable(image.group, `${name}_${backend}`, await tableOf(path, name), {
      ...info,
      backend
    });
  },
  async pixels(path, name, index) {
    const level = await (await open(path)).level(index);
    return lib
      .regionsIn(await tableOf(path, name), name)
      .map(([, region]) => lib.pixelsOf(region, level));
  },
  async export(path, name, wells, request, file) {
    const table = await tableOf(path, name);
    const images = wells.map(([well, drug]) => ({
      path: `${well}/0`,
      well: { name: well, row: well[0], column: well.slice(1) },
      conditions: new Map([['drug', drug]]),
      table
    }));
    const blob = await new lib.Explorer(lib.joinTables(images)).export(request);
    writeFileSync(file, new Uint8Array(await blob.arrayBuffer()));
  }
};

for await (const line of createInterface(process.stdin)) {
  const [name, ...args] = JSON.parse(line);
  const answer = await calls[name](...args).then(
    (value) => ({ value: value ?? null }),
    ({ stack }) => ({ stack })
  );
  console.log(JSON.stringify(answer));
}
await vite.close();
