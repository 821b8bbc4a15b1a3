import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { detailsOf } from '$lib/disk/listing';
import { decodeText } from '$lib/text/decoding';
import { parseXml } from '$lib/text/xml';
import { isObject, type JsonObject } from '$lib/zarr/json';
import { Survey } from '../readers/support/survey';
import { namedProfile, type NamedProfile } from './profiles';

// The list of transformation profiles of The Mirror's Surface Breaks.

const FILE_TYPE = 'Transformation Profile List';
const MOST_CHARACTERS = 2 ** 23;

const TYPES = new Map([
  ['AbsoluteValueProfile', 'absolute_value'],
  ['AdditionProfile', 'add'],
  ['MultiplicationProfile', 'multiply'],
  ['ExponentProfile', 'exponent'],
  ['ClippingProfile', 'clip'],
  ['DataRepositionAndScaleProfile', 'rescale'],
  ['NormalizationProfile', 'normalise'],
  ['NormalizationAboutArbitraryValueProfile', 'normalise_about_centre'],
  ['TransformationProfileCollection', 'collection']
]);

const text = (value: unknown): string =>
  String(isObject(value) ? (value.text ?? '') : value)
    .trim()
    .replace(/\s+/g, ' ');
const number = (value: unknown): unknown =>
  /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text(value)) ? Number(text(value)) : text(value);
const truth = (value: unknown): unknown =>
  ({ true: true, 1: true, false: false, 0: false })[text(value).toLowerCase() as 'true'] ??
  text(value);

/** Each tag's setting, and how its text is read. */
const TAGS = new Map<string, [string, (value: unknown) => unknown]>([
  ['Name', ['name', text]],
  ['Amount', ['amount', number]],
  ['LowerBound', ['lower', number]],
  ['UpperBound', ['upper', number]],
  ['OutputLowerBound', ['output_lower', number]],
  ['OutputUpperBound', ['output_upper', number]],
  ['Stance', ['stance', (value) => text(value).toLowerCase()]],
  ['QuantizationStepCount', ['steps', number]],
  ['Threshold', ['threshold', number]],
  ['ThresholdRepetitions', ['repetitions', number]],
  ['SearchWidth', ['search_width', number]],
  ['Backlash', ['backlash', number]],
  ['InputCenterPoint', ['centre', number]],
  ['NormalizeUpperAndLowerIndependently', ['independent', truth]],
  ['SubProfileName', ['profiles', (value) => [value].flat().map(text)]]
]);

/** As TMSB does it, on the text: comments go, and each `<Import>` gives way to the file that it names. */
function assemble(
  path: string,
  survey: Survey,
  importers: string[],
  budget: { left: number }
): string {
  const details = detailsOf(path);
  if (!details?.isFile())
    throw new Error(`The list of profiles ${path} does not exist. Check the path.`);
  if ((budget.left -= Number(details.size) + 1000) < 0)
    throw new Error(
      `${importers[0] ?? path} and its imports are too large for a list of profiles.`
    );
  const bare = decodeText(readFileSync(survey.note(path)), path).replace(
    /<!--.*?(-->|$)|<\?xml[^>]*>/gs,
    ''
  );
  return bare.replace(/<Import\s*>([^<]*)<\/Import\s*>/gi, (_, escaped: string) => {
    const name = text((parseXml(Buffer.from(`<a>${escaped}</a>`), path, [], '') as JsonObject).a);
    const folders = new Set([path, ...importers].map(dirname));
    const file = [...folders].map((folder) => survey.locate(folder, name)).find(Boolean);
    if (!file)
      throw new Error(`${path} imports "${name}", which is not in its folder. Copy it there.`);
    if ([path, ...importers].includes(file))
      throw new Error(`${file} imports itself, by way of ${path}. Remove that import.`);
    return assemble(file, survey, [...importers, path], budget);
  });
}

function profileOf(tag: string, element: unknown, path: string): NamedProfile {
  const stated = Object.entries(isObject(element) ? element : {}).filter(
    ([key, value]) => key !== 'Description' && value !== ''
  );
  const name = text(stated.find(([key]) => key === 'Name')?.[1] ?? tag);
  const settings = stated.map(([key, value]) => {
    const [setting, read] = TAGS.get(key) ?? [];
    if (!setting || !read)
      throw new Error(
        `In ${path}, the profile "${name}" has the unknown tag <${key}>. Check its spelling.`
      );
    return [setting, read(value)];
  });
  const result = namedProfile.safeParse({ type: TYPES.get(tag), ...Object.fromEntries(settings) });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const setting = issue.code === 'unrecognized_keys' ? issue.keys[0] : issue.path[0];
  const [culprit = String(setting)] = [...TAGS].find(([, [each]]) => each === setting) ?? [];
  const value = stated.find(([key]) => key === culprit)?.[1];
  const problem =
    value === undefined ? `lacks <${culprit}>` : `cannot have "${text(value)}" in <${culprit}>`;
  throw new Error(
    `In ${path}, the profile "${name}" ${problem}. Numbers need a decimal point, and no comma.`
  );
}

/** Lists can lie at any depth, since an import may bring its own wrapper. */
function profilesIn(node: unknown, path: string, isList = false): NamedProfile[] {
  return Object.entries(isObject(node) ? node : {}).flatMap(([tag, members]) =>
    [members].flat().flatMap((member) => {
      if (tag === 'FileType' && text(member) !== FILE_TYPE)
        throw new Error(
          `${path} is of the type "${text(member)}". Choose a file of the type "${FILE_TYPE}".`
        );
      if (TYPES.has(tag)) return profileOf(tag, member, path);
      if (isList && isObject(member) && !['TMSB', 'TransformationProfiles'].includes(tag))
        throw new Error(`${path} has the unknown kind of profile <${tag}>. Check its spelling.`);
      return profilesIn(member, path, tag === 'TransformationProfiles');
    })
  );
}

export function readTmsbProfiles(path: string): NamedProfile[] {
  const whole = assemble(path, new Survey(), [], { left: MOST_CHARACTERS });
  const profiles = profilesIn(
    parseXml(Buffer.from(whole), path, [], 'Check it and the files that it imports.'),
    path
  );
  if (profiles.length === 0)
    throw new Error(
      `${path} has no profiles. Choose a TMSB file such as Global-TransformationProfiles.xml.`
    );
  return profiles;
}
