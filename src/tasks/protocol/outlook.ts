/** What a step will do, as far as its arguments tell. Checks and previews go by it. */
export interface Outlook {
  /** It makes a new image of each, in a plate whose name ends so. */
  suffix?: string;
  /** The new image lacks the labels and their tables. */
  dropsObjects?: boolean;
  /** Its result lies outside the dataset's images, or has the same pixels. A preview passes over it. */
  onlyCopies?: boolean;
  /** Something that it works out from more than one field. */
  estimate?: { of: string; from: 'plate' | 'image' };
}

export const fromImage = (of: string): Outlook => ({ estimate: { of, from: 'image' } });
