import { randomBytes } from 'node:crypto';
import { accessSync, constants, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

export function prepareHome(path: string): string {
  const home = resolve(path);
  try {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    accessSync(home, constants.W_OK);
  } catch (cause) {
    throw new Error(`Platework cannot write to ${home}. Choose another folder with --home.`, {
      cause
    });
  }
  return home;
}

export const newToken = (): string => randomBytes(24).toString('base64url');

/** A generated token is kept, so that open tabs and bookmarks survive a restart. */
export function ownerToken(home: string): string {
  const given = process.env.PLATEWORK_TOKEN?.trim();
  if (given && !/^[!-~]+$/.test(given)) {
    throw new Error('PLATEWORK_TOKEN may hold only ASCII letters, digits and punctuation.');
  }
  if (given) return given;
  const file = join(home, 'token');
  const kept = existsSync(file) ? readFileSync(file, 'utf8').trim() : '';
  if (kept) return kept;
  const token = newToken();
  writeFileSync(file, `${token}\n`, { mode: 0o600 });
  return token;
}
