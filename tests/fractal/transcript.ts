import { isDeepStrictEqual } from 'node:util';
import { createClient } from '../../src/lib/client/client';
import { endpoints } from '../../src/lib/contract/endpoints';

/** These hold free text or places of a server's own, so only their type is compared. */
const OWN =
  /^(log|executor_error_log|logfile|working_dir|working_dir_user|path|venv_path|archive_path|python_version|user_email|owner_email|email|email_list|project_dirs|resource_name|profile_name|access_token)$/;
/** Fractal lists images as their units happen to finish, and types as a set. */
const UNORDERED = /^(items|zarr_urls|types)$/;
const nameOf = (item) => String(item.zarr_url ?? item.zarr_urls ?? item);
const isId = (key) => /(^|_)id$/.test(key);

/** A reply with whatever may differ between two installs replaced by its type. */
function generalised(value, folder, key = '') {
  if (value === null || value === undefined) return value;
  if (isId(key) || OWN.test(key)) return `<${typeof value}>`;
  if (/timestamp/.test(key))
    return /^\d{4}-\d\d-\d\dT[\d:.]+(\+00:00|Z)$/.test(value) ? '<time>' : value;
  if (typeof value === 'string')
    return value.replaceAll(folder, '<folder>').replace(/\/\d+_/g, '/<id>_');
  if (typeof value !== 'object') return value;
  if (Array.isArray(value) && UNORDERED.test(key))
    return value
      .map((each) => generalised(each, folder))
      .sort((a, b) => nameOf(a).localeCompare(nameOf(b)));
  if (Array.isArray(value) || key === 'task_statuses')
    return Object.values(value).map((each) => generalised(each, folder));
  return Object.fromEntries(
    Object.entries(value).map(([name, each]) => [name, generalised(each, folder, name)])
  );
}

/** Wording differs by design. What a program can act on must not. */
function refusal({ detail, data }) {
  if (detail === '[HAS_ERROR_DATA]') return { detail, data };
  const places = [detail].flat().flatMap(({ loc }) => loc?.[1] ?? []);
  return places.length > 0 ? { fields: [...new Set(places)] } : 'a message';
}

/** A client that notes each status and reply, and resolves to undefined when it is refused. */
export function recording(send, folder) {
  const transcript = [];
  let status;
  const plain = createClient(async (path, init) => {
    const response = await send(path, init);
    status = response.status;
    return response;
  });
  const noted =
    (name) =>
    async (call, pick = (reply) => reply) => {
      const outcome = await plain[name](call).then(
        (reply) => ({ reply }),
        (error) => ({ error })
      );
      const seen = outcome.error ? refusal(outcome.error.reason) : await pick(outcome.reply);
      transcript.push({ name, status, reply: generalised(seen, folder) });
      return outcome.reply;
    };
  return {
    plain,
    transcript,
    api: Object.fromEntries(Object.keys(endpoints).map((name) => [name, noted(name)]))
  };
}

/** One line for each place at which two transcripts differ. */
export function differences(ours, theirs, place = '') {
  if (isDeepStrictEqual(ours, theirs)) return [];
  if (![ours, theirs].every((each) => each && typeof each === 'object'))
    return [
      `${place}: ${JSON.stringify(ours)} from the engine, ${JSON.stringify(theirs)} from Fractal`
    ];
  return Object.keys({ ...ours, ...theirs }).flatMap((key) =>
    differences(ours[key], theirs[key], place ? `${place}.${key}` : `${key} ${ours[key]?.name}`)
  );
}
