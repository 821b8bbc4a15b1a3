import { z } from 'zod';
import { typeFilters, type TypeFilters } from './images';

export const typeFlowEntry = z.object({
  workflowtask_id: z.number(),
  /** What earlier steps have set. */
  current_type_filters: typeFilters,
  input_type_filters: typeFilters,
  output_type_filters: typeFilters
});

export type TypeFlowEntry = z.infer<typeof typeFlowEntry>;

interface FilteringStep {
  id: number;
  type_filters: TypeFilters;
  task: { input_types: TypeFilters; output_types: TypeFilters };
}

/** The types that a step asks for, by its task or by its own filters. */
export function inputTypesOf(step: FilteringStep): TypeFilters {
  return { ...step.task.input_types, ...step.type_filters };
}

/** The types that a step's own filters set against its task's needs. */
export function clashingTypes(needed: TypeFilters, filters: TypeFilters): string[] {
  return Object.keys(filters).filter((name) => needed[name] === !filters[name]);
}

export function typeFlow(steps: FilteringStep[]): TypeFlowEntry[] {
  let current: TypeFilters = {};
  return steps.map((step) => {
    const entry = {
      workflowtask_id: step.id,
      current_type_filters: current,
      input_type_filters: inputTypesOf(step),
      output_type_filters: step.task.output_types
    };
    current = { ...current, ...step.task.output_types };
    return entry;
  });
}

/** The types of the images that each step gets. */
export function typesWanted(steps: Omit<FilteringStep, 'id'>[]): TypeFilters[] {
  return typeFlow(steps.map((step, id) => ({ ...step, id }))).map((entry) => ({
    ...entry.current_type_filters,
    ...entry.input_type_filters
  }));
}

/** Type filters in a biologist's words, such as `3D` or `2D, illumination corrected`. */
export function describeTypes(types: TypeFilters): string {
  return Object.entries(types)
    .map(([name, value]) => {
      if (name === 'is_3D') return value ? '3D' : '2D';
      return (value ? '' : 'not ') + name.replaceAll('_', ' ');
    })
    .join(', ');
}
