import { provenanceOf, type Provenance } from '$lib/ngff/provenance';
import type { Pyramid } from '$lib/ngff/pyramid';
import { readSubgroup } from '$lib/zarr/group';

export interface Origin {
  title: string;
  made: Provenance | undefined;
}

/** Of an image, and of each of its label images and tables. */
export async function originsOf(image: Pyramid, well: string): Promise<Origin[]> {
  const ofPart =
    (folder: string, noun: string) =>
    async (name: string): Promise<Origin> => {
      const group = await readSubgroup(image.group, `${folder}/${name}`).catch(() => undefined);
      return { title: `${noun} ${name}`, made: group && provenanceOf(group) };
    };
  const parts = [
    ...(await image.labelNames()).map(ofPart('labels', 'Labels')),
    ...(await image.tableNames()).map(ofPart('tables', 'Table'))
  ];
  return [
    { title: well ? `Well ${well}` : 'Image', made: provenanceOf(image.group) },
    ...(await Promise.all(parts))
  ];
}
