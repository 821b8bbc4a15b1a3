import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import pLimit from 'p-limit';

/** One of the settings that OWASP gives for scrypt, which takes 16 MB. Each hash records its own. */
const COST = { N: 2 ** 14, r: 8, p: 5 };
const KEY_BYTES = 32;

/** Files are read by the same four threads. */
const inTurn = pLimit(2);

const derive = (password: string, salt: string, cost: typeof COST): Promise<Buffer> =>
  inTurn(
    () =>
      new Promise<Buffer>((resolve, reject) =>
        // Keyboards differ in how they compose an accent.
        scrypt(password.normalize('NFKC'), salt, KEY_BYTES, cost, (error, key) =>
          error ? reject(error) : resolve(key)
        )
      )
  );

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('base64url');
  return [
    'scrypt',
    COST.N,
    COST.r,
    COST.p,
    salt,
    (await derive(password, salt, COST)).toString('base64url')
  ].join('$');
}

/** It takes as long without a hash, so that the time does not tell which accounts exist. */
export async function matchesHash(
  password: string,
  hash: string | null | undefined
): Promise<boolean> {
  if (!hash) return derive(password, '', COST).then(() => false);
  const [, N, r, p, salt, key] = hash.split('$');
  return timingSafeEqual(
    await derive(password, salt, { N: Number(N), r: Number(r), p: Number(p) }),
    Buffer.from(key, 'base64url')
  );
}
