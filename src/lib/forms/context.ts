import { createContext } from 'svelte';
import type { Schema } from './schema';

/** Values that a field can offer. Typing any other stays possible. */
export interface Suggestions {
  channelNames: string[];
  wavelengthIds: string[];
  labels: string[];
}

export interface FormContext {
  readonly root: Schema;
  readonly suggestions: Suggestions;
  errorAt(path: string): string | undefined;
}

export const [getForm, setForm] = createContext<FormContext>();

export interface FieldProps {
  /** Already resolved. */
  schema: Schema;
  /** Dotted, such as `sources.0.path`. */
  path: string;
  title: string;
  isRequired: boolean;
  value: unknown;
  /** Undefined unsets the value. */
  onchange: (value: unknown) => void;
}

export const pathTo = (parent: string, key: string | number): string =>
  parent ? `${parent}.${key}` : `${key}`;
