import { LRUCache } from 'lru-cache';
import { oncePer, type Database } from './database';

/** Gives each database a cache of its own, which holds entries of at most `mostRows` rows in all. */
export function memoryOf<Entry extends object>(
  mostRows: number,
  rowsIn: (entry: Entry) => number
): (db: Database) => LRUCache<string | number, Entry> {
  return oncePer(
    () =>
      new LRUCache<string | number, Entry>({
        maxSize: mostRows,
        sizeCalculation: (entry) => Math.min(mostRows, 100 + rowsIn(entry))
      })
  );
}
