// A task for tests, which follows the protocol and does what its `script` argument says. The script
// has an entry for each image name, or "all" for a unit without an image of its own.
import { spawn } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';

const options = { 'args-json': { type: 'string' }, 'out-json': { type: 'string' } };
const { values } = parseArgs({ options });
const { script = {}, ...supplied } = JSON.parse(readFileSync(values['args-json'], 'utf8'));
const plan = script[supplied.zarr_url?.split('/').at(-1) ?? 'all'] ?? {};

const { FRACTAL_CACHE_DIR, PLATEWORK_TOKEN } = process.env;
const started = Date.now();
if (plan.mark) appendFileSync(plan.mark, `${process.pid}\n`);
if (plan.stubborn) process.on('SIGTERM', () => {});
if (plan.child)
  spawn('sh', ['-c', 'while :; do echo >> "$0"; sleep 0.05; done', plan.child], {
    stdio: 'ignore'
  }).unref();
const held = Buffer.alloc((plan.megabytes ?? 0) * 1e6, 1);
while (plan.spin && held);
while (plan.flood)
  await new Promise((resolve) => process.stdout.write(`${'Again. '.repeat(100_000)}\n`, resolve));
while (plan.fill) appendFileSync(plan.fill, Buffer.alloc(4096));
while (plan.until && !existsSync(plan.until)) await sleep(50);
await sleep(plan.sleep ?? 0);
const seen = { supplied, FRACTAL_CACHE_DIR, PLATEWORK_TOKEN, started, ended: Date.now() };
writeFileSync(1, `${JSON.stringify(seen)}\n`);
if (plan.env) writeFileSync(1, `${JSON.stringify(process.env)}\n`);
if (plan.say) writeFileSync(2, `${plan.say}\n`);
if (plan.signal) process.kill(process.pid, plan.signal);
if (plan.text ?? plan.output)
  writeFileSync(values['out-json'], plan.text ?? JSON.stringify(plan.output));
process.exitCode = plan.exit ?? 0;
