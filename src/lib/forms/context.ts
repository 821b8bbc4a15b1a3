import { createContext, type Snippet } from 'svelte';
import type { Field } from './fields';
import type { Known } from './offers';
import type { Schema } from './schema';

/** About a value that is valid, but may not work. */
export interface Remark {
  path: string;
  severity: 'error' | 'warning';
  message: string;
}

export interface FormContext {
  readonly remarks: Remark[];
  readonly root: Schema;
  readonly known: Known;
  /** What the user searches for. */
  readonly query: string;
  /** Names that cannot be added at the top of the form. */
  readonly reserved: string[];
  /** The messages at `path` and below it. */
  errorsWithin(path: string): [path: string, message: string][];
  /** Whether the search has matched this field or one around it. */
  isFound(path: string): boolean;
  /** Whether what is searched for lies in a part of this field that is not in use. */
  conceals(path: string): boolean;
}

export const [getForm, setForm] = createContext<FormContext>();

export interface FieldProps {
  field: Field;
  /** Undefined unsets the value. */
  onchange: (value: unknown) => void;
  /** Buttons for its heading, such as those that move an item. */
  actions?: Snippet;
}
