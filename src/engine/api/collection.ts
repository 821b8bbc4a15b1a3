import { accessSync, constants, statSync } from 'node:fs';
import { normalisedName, WHEEL_NAME } from '$lib/contract/packages';
import { installPackage } from '../packages/lifecycle';
import { findPackageRoot } from '../packages/python';
import { addPackage, objectionTo } from '../packages/registry';
import { packagesFolderOf, placeOf } from './computing';
import type { Handlers } from './context';
import { conflict, refuseField } from './refusal';
import { ownershipOf, presentTask } from './tasks';

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const collectionHandlers = {
  collectPip(context, { body, ...audience }) {
    const ownership = ownershipOf(context, audience);
    const [, given = '', version] = body.file
      ? (WHEEL_NAME.exec(body.file.name) ?? [])
      : ['', body.package, body.package_version];
    const name = normalisedName(given);
    const objection = objectionTo(context.db, name, version);
    if (objection) conflict(objection);
    if (
      context.activities
        .live()
        .some((other) => other.pkg_name === name && other.version === (version ?? ''))
    )
      conflict(`${name} is already being installed.`);
    const recipe = {
      extras: body.package_extras?.replace(/\s/g, ''),
      pinsBefore: body.pinned_package_versions_pre ?? {},
      pinsAfter: body.pinned_package_versions_post ?? {}
    };
    const folder = packagesFolderOf(context, placeOf(context, context.user)?.resource);
    return installPackage(context, folder, ownership, {
      name,
      version,
      pythonVersion: body.python_version,
      recipe,
      upload: body.file
    });
  },

  collectPixi: () =>
    conflict(
      'Platework does not build pixi environments. Build it with pixi, and add it as an existing environment.'
    ),

  async collectCustom(context, { body, ...audience }) {
    const {
      label,
      version,
      manifest,
      python_interpreter: interpreter,
      package_root,
      package_name
    } = body;
    const [{ db }, ownership] = [context, ownershipOf(context, audience)];
    if (!isProgram(interpreter))
      refuseField('python_interpreter', `${interpreter} is not a program that Platework may run.`);
    const folder =
      package_root ??
      (await findPackageRoot(interpreter, package_name ?? '').catch((error: Error) =>
        refuseField('python_interpreter', `This did not answer as Python does: ${error.message}`)
      ));
    if (!folder)
      refuseField(
        'package_name',
        `This environment has no package "${package_name}". Check the name, or give its folder.`
      );
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      refuseField('package_root', `${folder} is not a folder.`);
    const objection = objectionTo(db, label, version, manifest);
    if (objection) conflict(objection);
    return addPackage(
      db,
      { pkg_name: label, version, origin: 'other', ...ownership },
      { folder, interpreter },
      manifest
    ).map(presentTask);
  }
} satisfies Partial<Handlers>;
