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

/** The query string with one parameter changed. Any change but of the page goes back to the first page. */
export function withParameter(search: URLSearchParams, key: string, value: string): string {
  const kept = [...search].filter(([other]) => other !== key && other !== 'page');
  return `?${new URLSearchParams(value ? [...kept, [key, value]] : kept)}`;
}
