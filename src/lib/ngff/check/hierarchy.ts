import { countOf } from '$lib/text/wording';
import type { ChunkChecker } from './chunks';
import { readAttributes } from './group-files';
import { joinPath, type Inspection } from './inspection';
import { checkLevels } from './levels';
import { checkMetadata, type Kind, type Outline } from './metadata';
import { quoted } from './quoted';
import type { Plate } from './rules/plate';
import type { Scene } from './rules/scene';
import { checkAcquisition } from './rules/well';

export interface GroupNode {
  path: string;
  outline: Outline;
}

/** Only scenes can hold their own kind, and through a link to a folder they can do so for ever. */
const MAX_SCENE_DEPTH = 2;
const IMAGE: Kind[] = ['image', 'label image'];

/** Follows everything that the metadata lists, and visits each group once. */
export class HierarchyWalk {
  private readonly visited = new Set(['']);

  constructor(
    private readonly inspection: Inspection,
    private readonly chunks: ChunkChecker
  ) {}

  async visit(node: GroupNode, sceneDepth = 0): Promise<void> {
    const { kind, plate, scene } = node.outline;
    if (plate) await this.visitPlate(node, plate);
    else if (scene) await this.visitScene(node, scene, sceneDepth);
    else if (kind === 'well') await this.visitWell(node);
    else if (kind === 'image') await this.visitImage(node);
    else if (kind === 'label image') await this.visitPyramids(node, true);
    else if (kind === 'list of labels') await this.visitLabels(node);
    else if (kind === 'image collection') await this.visitCollection(node);
  }

  /** Checks a child's metadata. Gives nothing for one that is unreadable or was seen before. */
  private async open(parent: GroupNode, name: string): Promise<GroupNode | 'absent' | undefined> {
    const { inspection } = this;
    const path = joinPath(parent.path, name);
    if (this.visited.has(path)) return undefined;
    const attributes = await readAttributes(inspection, path);
    if (attributes === 'absent') return attributes;
    this.visited.add(path);
    if (attributes === 'unreadable') return undefined;
    inspection.totals.groups++;
    const outline = checkMetadata(attributes, inspection.format, parent.outline.version);
    if (outline.declared && parent.outline.declared && outline.version !== parent.outline.version) {
      const message = `This is version ${outline.version}, inside a group of version ${parent.outline.version}. Keep to one version.`;
      inspection.report(inspection.format === 3 ? 'error' : 'warning', path, message);
    }
    return { path, outline };
  }

  /** A child that must be there, and be one of `kinds`. The first of them names it in messages. */
  private async openListed(
    parent: GroupNode,
    name: string,
    kinds: Kind[]
  ): Promise<GroupNode | undefined> {
    if (!joinPath(name)) {
      this.inspection.report(
        'error',
        parent.path,
        `This lists itself as its own ${kinds[0]}. Correct that path.`
      );
      return undefined;
    }
    const child = await this.open(parent, name);
    if (child === 'absent') this.inspection.reportAbsent(joinPath(parent.path, name), kinds[0]);
    if (!child || child === 'absent') return undefined;
    if (kinds.some((kind) => kind === child.outline.kind)) return child;
    this.inspection.report(
      'error',
      child.path,
      `This is listed, but has no ${kinds[0]} metadata. Rerun the step that wrote it.`
    );
    return undefined;
  }

  private async visitPlate(node: GroupNode, plate: Plate): Promise<void> {
    const rows = new Set<string>();
    for (const path of plate.wellPaths) {
      const well = await this.openListed(node, path, ['well']);
      if (!well) continue;
      rows.add(joinPath(node.path, path.split('/')[0]));
      for (const image of well.outline.wellImages) checkAcquisition(image, plate.acquisitionIds);
      await this.visitWell(well);
    }
    for (const row of rows) {
      if ((await readAttributes(this.inspection, row)) !== 'absent') continue;
      this.inspection.report(
        'warning',
        row,
        'This row is a plain folder, not a Zarr group, so some programs will not find its wells.'
      );
    }
  }

  private async visitWell(well: GroupNode): Promise<void> {
    for (const { path } of well.outline.wellImages) {
      const image = await this.openListed(well, path, IMAGE);
      if (image) await this.visit(image);
    }
  }

  private async visitPyramids(node: GroupNode, isLabel: boolean): Promise<void> {
    for (const multiscale of node.outline.multiscales) {
      await checkLevels(this.inspection, this.chunks, { ...node, isLabel }, multiscale);
    }
  }

  private async visitImage(image: GroupNode): Promise<void> {
    await this.visitPyramids(image, false);
    const labels = await this.open(image, 'labels');
    if (!labels || labels === 'absent') return;
    if (labels.outline.kind === 'list of labels') return this.visitLabels(labels, image);
    this.inspection.report(
      'warning',
      labels.path,
      'This has no "labels" list, so no program will find the label images in it.'
    );
  }

  private async visitLabels(labels: GroupNode, image?: GroupNode): Promise<void> {
    const levelsOf = (node?: GroupNode): number | undefined =>
      node?.outline.multiscales.at(0)?.levelPaths.length;
    for (const path of labels.outline.labelPaths) {
      const label = await this.openListed(labels, path, ['label image', 'image']);
      if (!label) continue;
      if (label.outline.kind === 'image') {
        this.inspection.report(
          'warning',
          label.path,
          'This has no "image-label" metadata, so it may be shown as an ordinary image.'
        );
      }
      const [own, expected] = [levelsOf(label), levelsOf(image)];
      if (own && expected && own !== expected) {
        const message = `This label image has ${countOf(own, 'level')}, but its image has ${expected}. Give both the same number.`;
        // Like ome-zarr-models, this holds only 0.5 and later to the rule.
        this.inspection.report(
          label.outline.version < '0.5' ? 'warning' : 'error',
          label.path,
          message
        );
      }
      await this.visitPyramids(label, true);
    }
  }

  /** bioformats2raw lists its images in the OME group, or else numbers them from 0. */
  private async visitCollection(collection: GroupNode): Promise<void> {
    const ome = await this.open(collection, 'OME');
    const listed = ome === 'absent' ? undefined : ome?.outline.seriesPaths;
    for (const path of listed ?? (await this.numberedSeries(collection))) {
      const image = await this.openListed(collection, path, IMAGE);
      if (image) await this.visit(image);
    }
  }

  private async numberedSeries(collection: GroupNode): Promise<string[]> {
    const { root, format } = this.inspection;
    const key = format === 2 ? '/.zattrs' : '/zarr.json';
    const paths = ['0'];
    while (await root.child(joinPath(collection.path, `${paths.length}`)).get(key)) {
      paths.push(`${paths.length}`);
    }
    return paths;
  }

  private async visitScene(node: GroupNode, scene: Scene, depth: number): Promise<void> {
    if (depth > MAX_SCENE_DEPTH) {
      return this.inspection.report(
        'note',
        node.path,
        'This scene is nested too deeply, so its images were not checked.'
      );
    }
    const systemsByPath = new Map<string, Set<string>>();
    for (const path of new Set(scene.members.map((member) => member.path))) {
      const member = await this.openListed(node, path, [...IMAGE, 'scene']);
      if (!member) continue;
      const owners = member.outline.scene ? [member.outline.scene] : member.outline.multiscales;
      systemsByPath.set(path, new Set(owners.flatMap(({ systemNames }) => systemNames)));
      await this.visit(member, depth + 1);
    }
    for (const { path, name, field } of scene.members) {
      if (systemsByPath.get(path)?.has(name) !== false) continue;
      field.error(`${quoted(path)} has no coordinate system named ${quoted(name)}.`);
    }
  }
}
