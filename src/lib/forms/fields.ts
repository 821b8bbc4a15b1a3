import { withDefaults } from './defaults';
import { isAdvanced, roleOf, type Role } from './roles';
import {
  branchFor,
  entriesOf,
  isValues,
  itemAt,
  memberOf,
  placesOf,
  resolve,
  type Resolved,
  type Schema
} from './schema';
import { nameIn } from './unfinished';
import { inWords, titleOf } from './wording';

/** One value of a form, and all that is known of it. */
export interface Field {
  schema: Resolved;
  /** A property's name. An item or an entry has that of its list or map. */
  key: string;
  /** Set for an entry of a map. */
  entryKey?: string;
  /** Its object is no map, and does not know it. */
  isUndeclared?: boolean;
  /** Dotted, such as `sources.0.path`. */
  path: string;
  title: string;
  isRequired: boolean;
  /** So is everything inside an advanced field. */
  isAdvanced?: boolean;
  role?: Role;
  value: unknown;
  /** What it would be had nobody touched it. Items and entries have none: their list is reset. */
  standard?: { value: unknown };
}

export const pathTo = (parent: string, key: string | number): string =>
  parent ? `${parent}.${key}` : `${key}`;

export const isWithin = (path: string, parent: string): boolean =>
  parent === '' || path === parent || path.startsWith(`${parent}.`);

export function rootField(root: Schema, value: unknown): Field {
  return { schema: resolve(root, root), key: '', path: '', title: '', isRequired: true, value };
}

/** The object that a field holds now. For a tagged union, that is the chosen kind. */
export function shapeOf({ schema, value }: Field, root: Schema): Resolved {
  return branchFor(schema, root, value)?.schema ?? schema;
}

type Declared = Omit<Field, 'path' | 'value'>;

const declarations = new WeakMap<Resolved, Declared[]>();

/** What the schema alone says of an object's properties. It is needed several times for each keystroke. */
function declaredIn(shape: Resolved, root: Schema): Declared[] {
  const known = declarations.get(shape);
  if (known) return known;
  const declared = Object.entries(shape.properties ?? {}).map(([key, property]): Declared => {
    const schema = resolve(property, root);
    const isRequired = !!shape.required?.includes(key);
    return {
      schema,
      key,
      title: titleOf(property, key),
      isRequired,
      isAdvanced: !isRequired && isAdvanced(key, schema),
      role: roleOf(key, schema, shape),
      standard: { value: withDefaults(schema, root, undefined, isRequired) }
    };
  });
  const rank = (field: Declared): number => (field.isRequired ? 0 : field.isAdvanced ? 2 : 1);
  declarations.set(
    shape,
    declared.sort((a, b) => rank(a) - rank(b))
  );
  return declared;
}

/** The declared properties of an object: those that need a value first, and advanced ones last. */
export function propertiesOf(parent: Field, root: Schema): Field[] {
  const shape = shapeOf(parent, root);
  const tag = parent.schema.discriminator?.propertyName;
  const mode = memberOf(parent.value, 'mode');
  // A default for the whole object outranks its members' own, as long as it is of the same kind.
  const inherited = parent.standard?.value;
  const isSameKind = !tag || memberOf(inherited, tag) === memberOf(parent.value, tag);
  return declaredIn(shape, root)
    .filter(({ key }) => key !== tag)
    .map((declared) => {
      const { key, schema } = declared;
      const given = isSameKind ? memberOf(inherited, key) : undefined;
      return {
        ...declared,
        path: pathTo(parent.path, key),
        isAdvanced: parent.isAdvanced || declared.isAdvanced,
        role: mode === undefined ? declared.role : roleOf(key, schema, shape, mode),
        value: memberOf(parent.value, key),
        standard: given === undefined ? declared.standard : { value: given }
      };
    });
}

/** Whether drawing `b` would give just what `a` gave. */
export function areAlike(a: Field, b: Field): boolean {
  const keys = ['schema', 'path', 'title', 'isRequired', 'isAdvanced', 'role', 'value'] as const;
  return keys.every((key) => a[key] === b[key]) && a.standard?.value === b.standard?.value;
}

/** The keys of an object that its schema does not declare. */
export function otherKeysOf(parent: Field, root: Schema): string[] {
  const { properties = {} } = shapeOf(parent, root);
  const keys = isValues(parent.value) ? Object.keys(parent.value) : [];
  const tag = parent.schema.discriminator?.propertyName;
  return keys.filter((key) => !Object.hasOwn(properties, key) && key !== tag);
}

/** An item or an entry stands for the same as its list, unless its own schema says otherwise. */
function memberField(parent: Field, root: Schema, part: Schema, place: string | number): Field {
  const schema = resolve(part, root);
  return {
    schema,
    key: parent.key,
    path: pathTo(parent.path, place),
    title: `${parent.title} ${place}`.trim(),
    isRequired: true,
    isAdvanced: parent.isAdvanced,
    role: roleOf('', schema) ?? parent.role,
    value:
      typeof place === 'number' ? (parent.value as unknown[])[place] : memberOf(parent.value, place)
  };
}

export function entryOf(parent: Field, root: Schema, key: string): Field {
  const field = memberField(parent, root, entriesOf(shapeOf(parent, root)) ?? {}, key);
  return {
    ...field,
    entryKey: key,
    isUndeclared: !entriesOf(shapeOf(parent, root)),
    title: key ? `Value for “${nameIn(key)}”` : 'Value'
  };
}

/** What one item of a list is called. */
export function nounOf({ schema, title }: Field, root: Schema): string {
  const item = resolve(itemAt(schema, Infinity), root);
  if (item.title && title.endsWith(` ${item.title.toLowerCase()}s`)) return item.title;
  if (/[^siu]s$/.test(title)) return title.replace(/ies$/, 'y').replace(/s$/, '');
  const noun =
    item.title && !item.enum && inWords(item.title).replace(/ ?(Input |Selection )?Model$/i, '');
  return noun || 'Item';
}

export function itemsOf(parent: Field, root: Schema): Field[] {
  if (!Array.isArray(parent.value)) return [];
  const noun = placesOf(parent.schema) ? parent.title : nounOf(parent, root);
  return parent.value.map((_, index) => ({
    ...memberField(parent, root, itemAt(parent.schema, index), index),
    title: `${noun} ${index + 1}`
  }));
}

/** Every field that has a place in the form now, each after its parent and with the titles above it. */
export function* fieldsIn(
  parent: Field,
  root: Schema,
  trail: string[] = []
): Generator<Field & { trail: string[] }> {
  const children = isValues(parent.value)
    ? [
        ...propertiesOf(parent, root),
        ...otherKeysOf(parent, root).map((key) => ({
          ...entryOf(parent, root, key),
          title: nameIn(key) || 'New entry'
        }))
      ]
    : itemsOf(parent, root);
  for (const child of children) {
    yield { ...child, trail: [...trail, child.title] };
    yield* fieldsIn(child, root, [...trail, child.title]);
  }
}
