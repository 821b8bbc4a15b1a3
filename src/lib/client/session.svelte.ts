/** Whether the backend has stopped accepting the sign-in. The page stays, so nothing typed is lost. */
export const session = $state({ hasExpired: false });
