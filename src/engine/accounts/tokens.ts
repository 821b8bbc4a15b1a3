import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { and, eq, gt, lte, ne, sql } from 'drizzle-orm';
import { sign } from 'hono/jwt';
import { atomically, oncePer, type Database } from '../db/database';
import { now, OWNER_ID, tokens, users, type UserRow } from '../db/schema';
import { userOf } from './standing';

const DAY_MS = 24 * 3600 * 1000;

export type TokenRow = typeof tokens.$inferSelect;

export interface Caller {
  user: UserRow;
  /** Absent for the owner's own token, which is not in the database. */
  tokenId?: number;
}

const callerQuery = oncePer((db) =>
  db
    .select({ user: users, tokenId: tokens.id })
    .from(tokens)
    .innerJoin(users, eq(tokens.user_id, users.id))
    .where(
      and(
        eq(tokens.digest, sql.placeholder('digest')),
        gt(tokens.timestamp_expires, sql.placeholder('now')),
        eq(users.is_active, true)
      )
    )
    .prepare()
);

/** Only digests are stored, and they are keyed with the owner's token, so changing that revokes all others. */
export class Tokens {
  constructor(
    private readonly db: Database,
    private readonly ownerToken: string
  ) {}

  isOwners(offered: string): boolean {
    return timingSafeEqual(
      Buffer.from(this.digestOf(offered)),
      Buffer.from(this.digestOf(this.ownerToken))
    );
  }

  callerOf(offered: string): Caller | undefined {
    if (this.isOwners(offered)) return { user: userOf(this.db, OWNER_ID) };
    return callerQuery(this.db).get({ digest: this.digestOf(offered), now: now() });
  }

  /** It is a JWT, since fractal-client keeps only one of those and reads its expiry. */
  async issue(
    user_id: number,
    days: number,
    name?: string
  ): Promise<TokenRow & { access_token: string }> {
    const expiry = new Date(Date.now() + days * DAY_MS);
    const claims = {
      sub: String(user_id),
      exp: Math.floor(+expiry / 1000),
      jti: randomBytes(24).toString('base64url')
    };
    // The signature is never checked, and one by the owner's token would let users guess that token offline.
    const access_token = await sign(claims, randomBytes(32).toString('hex'));
    const values = {
      user_id,
      name,
      digest: this.digestOf(access_token),
      timestamp_expires: expiry.toISOString().replace('Z', '+00:00')
    };
    return atomically(this.db, () => {
      this.db.delete(tokens).where(lte(tokens.timestamp_expires, now())).run();
      return { ...this.db.insert(tokens).values(values).returning().get(), access_token };
    });
  }

  list(userId: number): TokenRow[] {
    return this.db
      .select()
      .from(tokens)
      .where(and(eq(tokens.user_id, userId), gt(tokens.timestamp_expires, now())))
      .all();
  }

  revoke(id: number): void {
    this.db.delete(tokens).where(eq(tokens.id, id)).run();
  }

  revokeAll(userId: number, except = 0): void {
    this.db
      .delete(tokens)
      .where(and(eq(tokens.user_id, userId), ne(tokens.id, except)))
      .run();
  }

  private digestOf(token: string): string {
    return createHmac('sha256', this.ownerToken).update(token).digest('base64url');
  }
}
