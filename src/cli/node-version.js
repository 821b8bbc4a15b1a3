/** Exits with one line on a Node that is too old. @param {string} range Such as `>=20.19`. */
export function requireNode(range) {
  const least = range.replace('>=', '');
  const [ours, needed] = [process.versions.node, least].map((each) => each.split('.').map(Number));
  if ((ours[0] - needed[0] || ours[1] - needed[1]) >= 0) return;
  console.error(
    `Platework needs Node ${least} or later, and this is ${process.versions.node}. Get a newer one from https://nodejs.org.`
  );
  process.exit(1);
}
