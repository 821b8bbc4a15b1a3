import type { Field } from '../field';
import type { Version } from '../version';

const WINDOW_KEYS = {
  start: 'give the value that is shown as black',
  end: 'give the value that is shown at full brightness',
  min: 'give the lowest value that a pixel can have',
  max: 'give the highest value that a pixel can have'
};

/** Gives the number of channels that are described. */
export function checkOmero(omero: Field, version: Version): number {
  const channels = omero.require('channels', 'list the channels').objects();
  // Only the schema of 0.4 insists on a colour and a window.
  const expect = version === '0.4' ? 'require' : 'recommend';
  for (const channel of channels) {
    const color = channel[expect]('color', 'give the colour, such as "00FF00"');
    if (!/^[0-9a-f]{6}$/i.test(color.string() ?? '000000')) {
      color.warn('A colour should be six hexadecimal digits without "#", such as "00FF00".');
    }
    const window = channel[expect](
      'window',
      'give the display range: start, end, min and max'
    ).object();
    for (const [key, purpose] of Object.entries(WINDOW_KEYS)) {
      window?.[version < '0.4' ? 'recommend' : 'require'](key, purpose).number();
    }
    channel.get('label').string();
    channel.get('family').string();
    channel.get('active').boolean();
  }
  return channels.length;
}
