import { z } from 'zod';
import type { Group } from '../zarr/group';
import { isObject, type JsonObject } from '../zarr/json';

/** The attribute in which a task remembers how it wrote an image, a label image or a table. */
export const RECORD = 'platework';

export const provenance = z.object({
  task: z.string(),
  version: z.string(),
  arguments: z.record(z.string(), z.unknown()),
  inputs: z.array(z.object({ kind: z.string(), name: z.string() }))
});

export type Provenance = z.infer<typeof provenance>;

export const recordOf = ({ attributes }: Pick<Group, 'attributes'>): JsonObject =>
  isObject(attributes[RECORD]) ? attributes[RECORD] : {};

export const provenanceOf = (group: Pick<Group, 'attributes'>): Provenance | undefined =>
  provenance.safeParse(recordOf(group).provenance).data;

/** The attributes that record it. */
export const recording = (made: Provenance | undefined): JsonObject =>
  made ? { [RECORD]: { provenance: made } } : {};
