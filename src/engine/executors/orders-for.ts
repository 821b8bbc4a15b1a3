import { secondsIn } from '$lib/contract/needs';
import type { Batch } from './executor';
import type { Orders } from './keeper/orders';

const USUAL_IDLE_MINUTES = 30;

export const ordersFor = ({
  command,
  staysWarm,
  needs
}: Pick<Batch, 'command' | 'staysWarm' | 'needs'>): Orders => ({
  command,
  staysWarm,
  seconds: secondsIn(needs.time),
  idleSeconds: 60 * Number(process.env.PLATEWORK_IDLE_MINUTES || USUAL_IDLE_MINUTES) || undefined
});
