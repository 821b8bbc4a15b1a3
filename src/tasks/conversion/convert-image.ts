import { basename, dirname } from 'node:path';
import type { ImageUpdate } from '$lib/contract/task-protocol';
import { digestOf } from '$lib/disk/listing';
import { storeAt } from '$lib/disk/open-store';
import { registerImage } from '$lib/disk/plate-registry';
import { ResumableStaging, sealOf } from '$lib/disk/resumable';
import { recordOf } from '$lib/ngff/provenance';
import { countOf } from '$lib/text/wording';
import { readGroup, type Group, type ZarrFormat } from '$lib/zarr/group';
import { version } from '../../../package.json';
import type { Log } from '../protocol/declare';
import type { Source } from '../readers/find-source';
import { openSource } from '../readers/open-source';
import { FileFault } from '../readers/reader';
import {
  OccupiedError,
  refreshMetadata,
  settleImage,
  stageImage,
  type NewImage
} from '../shared/publish-image';
import { describeBadFiles, describeSkipped } from './bad-files';
import { fieldTables } from './field-tables';
import { layoutOf, type ImagePlan } from './image-plan';
import { Mosaic, type MosaicLayout } from './mosaic';

/** The record of a finished image holds its `recipe`, a digest of all that went into it, and the `seal` of its chunks. */
async function isFinished(existing: Group, recipe: string): Promise<boolean> {
  const record = recordOf(existing);
  return record.recipe === recipe && record.seal === (await sealOf(existing.store.location));
}

async function writeResumably(
  image: NewImage,
  mosaic: Mosaic,
  plan: ImagePlan,
  log: Log
): Promise<void> {
  const { url } = image;
  const fingerprint = await mosaic.fingerprint();
  const recipe = digestOf([version, fingerprint, image.layout]);
  const existing = await readGroup(storeAt(url));
  if (existing && (await isFinished(existing, recipe))) {
    await refreshMetadata(existing, image, log);
    return log.info(`${url} already has these pixels. Its labels and tables were kept.`);
  }

  const staging = new ResumableStaging(plan.scratch, url, digestOf([recipe, plan.skip_bad_files]));
  if (staging.resumed > 0)
    log.info(`Going on from an earlier run, which finished ${countOf(staging.resumed, 'file')}.`);
  const skipped = new Set<string>();
  if (plan.skip_bad_files) mosaic.onFault = ({ message }) => skipped.add(message);
  try {
    await stageImage(image, staging.store());
    if (skipped.size > 0) log.warn(describeSkipped([...skipped]));
    if (fingerprint !== (await mosaic.fingerprint())) {
      staging.discard();
      throw new Error(
        `The files of ${plan.name} changed while they were read. Run the step again when they are complete.`
      );
    }
    staging.requireWhole();
    // An image with holes must not pass for finished in a run that would not accept them.
    const isWhole = skipped.size === 0 && !(plan.skip_bad_files && staging.resumed > 0);
    await settleImage(image, staging.folder, log, {
      notes: { recipe: isWhole ? recipe : undefined, seal: staging.seal },
      isDamaged: async (old, isReadable) =>
        recordOf(old).recipe === recipe &&
        (!isReadable || parseInt(await sealOf(url)) < parseInt(staging.seal))
    });
  } catch (error) {
    // After any other failure, such as a full disk, the next run goes on from here.
    if (error instanceof FileFault || error instanceof OccupiedError) staging.discard();
    throw error instanceof FileFault
      ? new Error(describeBadFiles([error.message]), { cause: error })
      : error;
  }
  staging.discard();
}

export async function listInPlate(
  url: string,
  source: Source,
  { image }: MosaicLayout,
  format: ZarrFormat,
  plate: NonNullable<ImagePlan['plate']>
): Promise<ImageUpdate['attributes']> {
  const { acquisition, round, multiplexed } = plate;
  const folder = dirname(dirname(dirname(url)));
  const layout = {
    name: basename(folder, '.zarr'),
    rows: (source.plate?.rows ?? []).map((name) => ({ name })),
    columns: (source.plate?.columns ?? []).map((name) => ({ name })),
    acquisitions: [{ id: acquisition, name: round }]
  };
  const { row, column } = image.well ?? {};
  await registerImage(folder, format, layout, `${row}/${column}`, {
    path: basename(url),
    acquisition
  });
  return { plate: basename(folder), well: image.name, ...(multiplexed && { acquisition }) };
}

export async function convertImage(url: string, plan: ImagePlan, log: Log): Promise<ImageUpdate> {
  const source = await openSource(plan.source.path, plan.source);
  const found = source.images[plan.image];
  const chosen = found?.channels.flatMap(({ wavelengthId }, c) =>
    Object.hasOwn(plan.channels, wavelengthId) ? c : []
  );
  if (found?.name !== plan.name || chosen.length !== Object.keys(plan.channels).length)
    throw new Error(`${source.path} has changed since this step began. Run the step again.`);

  return Mosaic.use(source, found, chosen, async (mosaic) => {
    mosaic.warnings.forEach((warning) => log.warn(warning));
    const own = plan.faults.length > 0 && !plan.skip_bad_files ? mosaic.faults() : [];
    if (own.length > 0) throw new Error(describeBadFiles([...new Set([...plan.faults, ...own])]));
    const layout = layoutOf(mosaic, plan.source, plan.storage);
    const image: NewImage = {
      url,
      name: found.name,
      layout,
      channels: mosaic.channels.map(({ wavelengthId }) => plan.channels[wavelengthId]),
      tables: fieldTables(mosaic, layout.pixelSize, log.provenance),
      holdsLabels: found.holdsLabels,
      overwrite: plan.overwrite,
      write: (writer) => writer.write(mosaic, {}, log.progress)
    };
    await writeResumably(image, mosaic, plan, log);
    const attributes = plan.plate
      ? await listInPlate(url, source, mosaic, layout.format, plan.plate)
      : { image: found.name };
    return { zarr_url: url, attributes, types: { is_3D: mosaic.size.z > 1 } };
  });
}
