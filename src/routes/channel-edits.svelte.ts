/** Counts the saves of channel names and colours, so that forms can offer the new ones. */
export const channelEdits = $state({ count: 0 });
