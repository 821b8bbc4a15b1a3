import type { Group } from '../../zarr/group';
import { isObject, type JsonObject } from '../../zarr/json';
import { channelKey, defaultPlane, readChannels, type Channel } from '../channels';
import { omeOf } from '../ome';
import { UNITS } from './axis-rules';
import { Geometry, type AxisSettings } from './geometry';

/** Everything of an image that can be edited. */
export interface Description {
  name: string;
  defaultZ?: number;
  defaultT?: number;
  creator: { name: string; version: string };
  channels: (Channel & { key: string })[];
  /** Absent where the image states no sizes, or states them in another way than NGFF 0.4 and 0.5. */
  axes?: AxisSettings[];
}

export const firstMultiscale = (ome: JsonObject): JsonObject =>
  [ome.multiscales].flat().find(isObject) ?? {};

export function describeImage(group: Group, channelCount: number): Description {
  const ome = omeOf(group);
  const { z, t } = defaultPlane(group);
  const creator = isObject(ome._creator) ? ome._creator : {};
  return {
    name: String(firstMultiscale(ome).name ?? ''),
    defaultZ: z,
    defaultT: t,
    creator: { name: String(creator.name ?? ''), version: String(creator.version ?? '') },
    channels: readChannels(group, channelCount).map((each) => ({ ...each, key: channelKey(each) })),
    axes: Geometry.of(ome)?.settings
  };
}

/** Each value in words, under its subject. Channels and axes are called as they are in `named`. */
export function statementsOf(image: Description, named: Description): Map<string, string> {
  const counted = (index?: number): string => (index === undefined ? '' : String(index + 1));
  const channels = image.channels.flatMap(({ label, wavelengthId, color, window, active }, i) => {
    const of = named.channels[i]?.label ?? label;
    return Object.entries({
      Name: label,
      'Wavelength id': wavelengthId ?? '',
      Colour: `#${color}`,
      'Display range': window ? `${window.start} to ${window.end}` : '',
      Visibility: active ? 'shown' : 'hidden'
    }).map(([subject, text]) => [`${subject} of ${of}`, text] as const);
  });
  const axes = (image.axes ?? []).flatMap(({ name, type, unit, ...sizes }, i) =>
    Object.entries({
      Name: name,
      Type: type,
      'Pixel size': `${sizes.pixelSize} ${UNITS[type]?.[unit] ?? unit}`.trim(),
      'Root scale': String(sizes.scale),
      'Root offset': String(sizes.translation)
    }).map(([subject, text]) => [`${subject} of axis ${named.axes?.[i].name}`, text] as const)
  );
  return new Map([
    ['Image name', image.name],
    ['First plane shown', counted(image.defaultZ)],
    ['First time point shown', counted(image.defaultT)],
    ['Creator', `${image.creator.name} ${image.creator.version}`.trim()],
    ['Number of channels', String(image.channels.length)],
    ...channels,
    ...axes
  ]);
}
