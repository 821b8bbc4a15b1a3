import { rmSync } from 'node:fs';
import { explainFailure } from '$lib/disk/failures';
import { Crew } from './crew';
import { followPlan } from './follow-plan';
import { PLAN_FLAG, type KeeperNews, type NumberedUnit, type Orders } from './orders';

/** The channel also closes when the engine is killed. The marker tells its successor that tasks may still be ending. */
function serveEngine(orders: Orders, marker: string): void {
  const tell = (news: KeeperNews): void =>
    void (process.connected && process.send?.(news, () => {}));
  const crew = new Crew(orders, { onGroup: (group, isAlive) => tell({ group, isAlive }) });
  const leave = (): void => void crew.stop().then(() => process.exit());
  process.on('message', async (unit: NumberedUnit) => {
    // The engine may have died while this process was starting, with a unit already sent.
    if (process.connected) tell({ index: unit.index, end: await crew.run(unit) });
  });
  process.on('disconnect', leave);
  process.on('SIGTERM', () => process.connected && process.disconnect());
  process.on('exit', () => rmSync(marker, { force: true }));
}

const [first, second, third] = process.argv.slice(2);
if (first === PLAN_FLAG) {
  await followPlan(second, Number(third)).catch((error: unknown) => {
    console.error(explainFailure(error));
    process.exit(1);
  });
} else serveEngine(JSON.parse(first), second);
