/** An error breaks a MUST and a warning a SHOULD. A note never changes the verdict. */
export type Severity = 'error' | 'warning' | 'note';

export interface Location {
  /** A file or folder, relative to the root of the store. */
  file: string;
  /** A place in the JSON such as `plate.wells[3].path`, a chunk such as `chunk [0, 2]`, or empty. */
  place: string;
}

export interface Finding {
  severity: Severity;
  message: string;
  count: number;
  /** The first few of the `count` places that have this problem. */
  locations: Location[];
}

const MAX_LOCATIONS = 50;
const ORDER: Severity[] = ['error', 'warning', 'note'];

/** Gathers findings, and merges those that differ only in their file or their index in a list. */
export class Findings {
  private readonly groups = new Map<string, Finding & { withoutData: Severity }>();

  /**
   * `withoutData` is the severity when there is nothing but metadata. The specification's own
   * valid examples are such documents, and some contradict themselves in ways that would put real
   * pixels in the wrong place.
   */
  add(severity: Severity, location: Location, message: string, withoutData = severity): void {
    const key = [severity, location.place.replace(/\[[\d, ]+\]/g, '[]'), message].join('\n');
    const group = this.groups.get(key) ?? {
      severity,
      withoutData,
      message,
      count: 0,
      locations: []
    };
    this.groups.set(key, group);
    if (group.count++ < MAX_LOCATIONS) group.locations.push(location);
  }

  /** The gravest come first. */
  list(hasData: boolean): Finding[] {
    return [...this.groups.values()]
      .map(({ withoutData, ...finding }) =>
        hasData ? finding : { ...finding, severity: withoutData }
      )
      .sort((a, b) => ORDER.indexOf(a.severity) - ORDER.indexOf(b.severity));
  }
}
