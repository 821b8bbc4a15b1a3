import type { AttributeFilters, TypeFilters } from '$lib/contract/images';

/** Filters live in the address as `type.NAME` and `attribute.NAME`, with values in JSON. */
export function filtersIn(search: URLSearchParams): {
  type_filters: TypeFilters;
  attribute_filters: AttributeFilters;
} {
  const entries = (prefix: string): [string, string][] =>
    [...search]
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, value]) => [key.slice(prefix.length), value]);
  return {
    type_filters: Object.fromEntries(
      entries('type.').map(([name, value]) => [name, value === 'true'])
    ),
    attribute_filters: Object.fromEntries(
      entries('attribute.').map(([name, value]) => [name, [JSON.parse(value)]])
    )
  };
}
