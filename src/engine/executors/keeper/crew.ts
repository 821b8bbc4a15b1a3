import type { UnitEnd, UnitFiles } from '../executor';
import { measureGroups } from './meter';
import type { Orders } from './orders';
import { TaskProcess, type Surroundings } from './task-process';

const ROUND_MS = 1000;

/** Runs units of one task, as many at once as it is given, and looks at each every second. */
export class Crew {
  private readonly idle: TaskProcess[] = [];
  private readonly busy = new Set<TaskProcess>();
  private readonly timer = setInterval(() => this.makeRound(), ROUND_MS).unref();

  constructor(
    private readonly orders: Orders,
    private readonly surroundings: Surroundings = {}
  ) {}

  async run(unit: UnitFiles): Promise<UnitEnd> {
    const task = this.idle.pop() ?? new TaskProcess(this.orders, this.surroundings);
    this.busy.add(task);
    const end = await task.run(unit);
    this.busy.delete(task);
    this.idle.push(task);
    return end;
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await Promise.all([...this.idle, ...this.busy].map((task) => task.stop()));
  }

  private makeRound(): void {
    const readings = measureGroups([...this.busy].flatMap(({ group }) => group ?? []));
    for (const task of this.busy) task.inspect(readings.get(task.group ?? 0));
  }
}
