import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import { describeDuration } from '$lib/text/wording';
import { Refusal } from '../api/refusal';

const SIGN_IN_SECONDS = 15 * 60;

async function spend(limiter: RateLimiterMemory, key: string, subject: string): Promise<void> {
  await limiter.consume(key).catch(({ msBeforeNext }: RateLimiterRes) => {
    const seconds = Math.ceil(msBeforeNext / 1000);
    const refusal = new Refusal(
      429,
      `There have been too many ${subject}. Try again in ${describeDuration(seconds)}.`
    );
    refusal.headers['retry-after'] = String(seconds);
    throw refusal;
  });
}

export class Rates {
  private readonly requests = new RateLimiterMemory({ points: 2000, duration: 10 });
  private readonly guessesOfPair = new RateLimiterMemory({ points: 10, duration: SIGN_IN_SECONDS });
  // Far more, so that it is hard to lock a colleague, or a whole building, out.
  private readonly guessesOfEither = new RateLimiterMemory({
    points: 100,
    duration: SIGN_IN_SECONDS
  });

  admit(key: string): Promise<void> {
    return spend(this.requests, key, 'requests');
  }

  /** A guess is counted before it is tried, so that many at once gain nothing. A right one is given back. */
  async guess(account: string, address: string, isRight: () => Promise<boolean>): Promise<boolean> {
    const [pair, ...either] = [`${address} ${account}`, `from ${address}`, `for ${account}`];
    await spend(this.guessesOfPair, pair, 'wrong passwords');
    for (const key of either) await spend(this.guessesOfEither, key, 'wrong passwords');
    if (!(await isRight())) return false;
    await Promise.all([
      this.guessesOfPair.delete(pair),
      ...either.map((key) => this.guessesOfEither.reward(key))
    ]);
    return true;
  }
}
