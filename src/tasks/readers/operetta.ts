import { basename, dirname } from 'node:path';
import { z } from 'zod';
import type { PixelType } from '$lib/imaging/pixel-type';
import { micrometresPerUnit } from '$lib/ngff/axes';
import { countOf } from '$lib/text/wording';
import { groupBy } from '../shared/group-by';
import type { Reader, SourceImage } from './reader';
import {
  arrangePlanes,
  fileNamed,
  pixelTypesOf,
  placesAcross,
  stopsAlong,
  type Places,
  type PlaneFiles,
  type PlaneRecord
} from './support/plane-files';
import { planePixels } from './support/plane-pixels';
import { byWell, MOST_LINES, plateFor, wellAt, type WellPlace } from './support/plate-grid';
import { meanStep, tidy, unevenStepWarnings } from './support/series';
import type { Survey } from './support/survey';
import { count, element, index, number, optional, parsedAs } from './support/xml';

const micrometres = element({ Unit: z.string().default('m'), text: number })
  .transform(({ Unit, text }) =>
    tidy(text * (micrometresPerUnit({ name: '', unit: Unit }) ?? NaN), 15)
  )
  .pipe(z.number());
const line = count.pipe(z.number().max(MOST_LINES));
const members = z.record(z.string(), z.unknown());

const imageRecord = z.object({
  URL: element({ text: z.string().default('') }).optional(),
  Row: line,
  Col: line,
  FieldID: index,
  PlaneID: index,
  TimepointID: index.default(0),
  ChannelID: index,
  FlimID: index.default(1),
  ChannelName: optional(z.string().min(1)),
  ImageResolutionX: micrometres.pipe(z.number().positive()),
  ImageResolutionY: micrometres.pipe(z.number().positive()),
  ImageSizeX: count,
  ImageSizeY: count,
  PositionX: micrometres,
  PositionY: micrometres,
  PositionZ: optional(micrometres),
  AbsTime: optional(z.string())
});

const document = z.object({
  EvaluationInputData: z.object({
    Plates: element({
      Plate: z
        .array(
          element({
            PlateID: optional(z.string()),
            Name: optional(z.string()),
            PlateRows: optional(line),
            PlateColumns: optional(line)
          })
        )
        .default([])
    }).optional(),
    Maps: element({
      Map: z.array(element({ Entry: z.array(members).default([]) })).default([])
    }).optional(),
    Images: element({ Image: z.array(members).default([]) })
  })
});

type Plane = z.infer<typeof imageRecord> & PlaneRecord & WellPlace;

function findIndex(folder: string, survey: Survey): string | undefined {
  return [folder, survey.locate(folder, 'Images') ?? []]
    .flat()
    .flatMap((each) => survey.files(each))
    .filter(({ name }) => /\.xml$/i.test(name))
    .slice(0, 20)
    .find(
      ({ name, path }) =>
        /^index\.idx\.xml$/i.test(name) || survey.hasRoot(path, 'EvaluationInputData')
    )?.path;
}

function describeWell(
  all: Plane[],
  places: Places,
  typeOf: (channel: string) => PixelType
): SourceImage<PlaneFiles> {
  const planes = all.filter(({ URL }) => URL?.text);
  const depths = stopsAlong('z', planes, places, ({ PositionZ }) => PositionZ);
  const times = stopsAlong('t', planes, places, ({ AbsTime = '' }) => Date.parse(AbsTime) / 1000);
  const { fieldIds, channels, address } = arrangePlanes(
    planes,
    (channel) => {
      const first = planes.find((plane) => plane.channel === channel) ?? planes[0];
      return {
        label: first.ChannelName,
        x: first.ImageSizeX,
        y: first.ImageSizeY,
        pixelType: typeOf(channel),
        pixelSize: {
          t: meanStep(times),
          z: meanStep(depths) ?? 1,
          y: first.ImageResolutionY,
          x: first.ImageResolutionX
        }
      };
    },
    places
  );
  const fields = fieldIds.map((id) => {
    const { PositionX, PositionY } = planes.find(({ field }) => field === id) ?? planes[0];
    return { id, x: PositionX, y: -PositionY };
  });
  const skipped = all.length - planes.length;
  const warnings = [
    ...(skipped > 0 ? [`The microscope skipped ${countOf(skipped, 'plane')}.`] : []),
    ...unevenStepWarnings(depths)
  ];
  return { ...wellAt(planes[0]), fields, channels, address, calibrated: true, warnings };
}

/** Operetta and Opera Phenix, as Harmony exports them. */
export const operetta: Reader<PlaneFiles> = {
  format: 'Operetta',
  readsWholeFolder: true,
  recognises: (folder, survey) => !!findIndex(folder, survey),
  pixels: planePixels,

  async index(folder, survey) {
    const file = findIndex(folder, survey) ?? folder;
    const { Plates, Maps, Images } = survey.xml(
      file,
      ['Plate', 'Map', 'Entry', 'Image'],
      document
    ).EvaluationInputData;
    // From Harmony 5 on, what is the same for all images of a channel stands once, in a map.
    const maps = groupBy(
      Maps?.Map.flatMap(({ Entry }) => Entry) ?? [],
      ({ ChannelID }) => ChannelID
    );
    const all = Images.Image.map((stated, i): Plane => {
      const merged = Object.assign({}, ...(maps.get(stated.ChannelID) ?? []), stated);
      const record = parsedAs(imageRecord, merged, file, ['Image', i]);
      return {
        ...record,
        row: record.Row - 1,
        column: record.Col - 1,
        field: record.FieldID,
        t: record.TimepointID,
        channel: `ch${record.ChannelID}${record.FlimID > 1 ? `_fl${record.FlimID}` : ''}`,
        z: record.PlaneID,
        ...fileNamed(survey, dirname(file), record.URL?.text ?? '')
      };
    });
    const wells = byWell(all).filter((planes) => planes.some(({ URL }) => URL?.text));
    if (wells.length === 0)
      throw new Error(`${file} lists no images. Export the measurement again.`);
    const [typeOf, places] = [pixelTypesOf(all, survey), placesAcross(wells)];
    const { PlateID, Name, PlateRows = 0, PlateColumns = 0 } = Plates?.Plate[0] ?? {};
    const name = Name || PlateID || basename(folder);
    return {
      name,
      plate: plateFor(all, [name], [PlateRows, PlateColumns]),
      images: wells.map((planes) => describeWell(planes, places, typeOf))
    };
  }
};
