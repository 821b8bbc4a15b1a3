/** The fractal-server release whose contract is spoken, by the engine and by the pages. */
export const CONTRACT_VERSION = '2.24.2';

/** The reply of `/site`: how this install stands towards a fractal-server behind it. */
export interface Site {
  /** The name of the server's OAuth client, if people sign in through one. */
  oauth?: string;
  /** Why the pages cannot work with the server. */
  problem?: string;
  warning?: string;
}

/** Each minor release of fractal-server changes its routes. */
export function judgeVersion(version: string): Pick<Site, 'problem' | 'warning'> {
  const [ours, theirs] = [CONTRACT_VERSION, version].map((each) =>
    each.split('.', 2).map((part) => parseInt(part))
  );
  const difference = theirs[0] - ours[0] || theirs[1] - ours[1];
  const facts = `The Fractal server has version ${version}, and Platework is made for ${ours.join('.')}.`;
  if (difference === 0) return {};
  if (difference > 0 && theirs[0] === ours[0])
    return { warning: `${facts} If something fails, upgrade Platework.` };
  return {
    problem: `${facts} Ask its administrator to upgrade ${difference > 0 ? 'Platework' : 'the server'}.`
  };
}
