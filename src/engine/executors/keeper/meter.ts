import { readdirSync, readFileSync } from 'node:fs';

export interface Reading {
  megabytes: number;
  /** Grows while any process of the group computes. */
  ticks: number;
}

function read(pid: string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

/** What each of these groups of processes uses now. Only Linux tells. */
export function measureGroups(groups: number[]): Map<number, Reading> {
  const readings = new Map<number, Reading>();
  if (process.platform !== 'linux' || groups.length === 0) return readings;
  for (const pid of readdirSync('/proc').filter(Number)) {
    const stat = read(pid, 'stat');
    // The program's name, in brackets, may hold spaces.
    const fields = stat
      .slice(stat.lastIndexOf(')') + 2)
      .split(' ')
      .map(Number);
    if (!groups.includes(fields[2])) continue;
    const sum = readings.get(fields[2]) ?? { megabytes: 0, ticks: 0 };
    sum.ticks += fields.slice(11, 15).reduce((a, b) => a + b);
    sum.megabytes += (Number(/^VmHWM:\s*(\d+)/m.exec(read(pid, 'status'))?.[1] ?? 0) * 1024) / 1e6;
    readings.set(fields[2], sum);
  }
  return readings;
}
