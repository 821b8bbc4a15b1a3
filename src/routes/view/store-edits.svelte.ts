/** Counts the edits of stores, so that forms can offer new channel names and tables. */
export const storeEdits = $state({ count: 0 });
