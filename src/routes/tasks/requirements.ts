import { fieldError } from '$lib/client/alert-error';

/** Takes a name, or what installation notes give: `pip install "tasks[gpu]==1.2"`. */
export function readRequirement(typed: string): {
  name: string;
  extras?: string;
  version?: string;
} {
  const text = typed
    .trim()
    .replace(/^(uv\s+)?pip3?\s+install\s+/, '')
    .replace(/^(["'])(.*)\1$/, '$2');
  const [, name = text, extras, version] =
    /^([\w.-]+)\s*(?:\[(.*)\])?\s*(?:==\s*(\S+))?$/.exec(text) ?? [];
  return { name, extras, version };
}

/** `numpy==1.26.4, torch==2.3` as the JSON text that the contract takes. */
export function readPins(typed: string, field: string): string | undefined {
  const parts = typed.replace(/\s*=+\s*/g, '==').match(/(?:\[[^\]]*\]|[^\s,;])+/g) ?? [];
  const pins = parts.map((part) => {
    const pin = part.split('==');
    if (pin.length !== 2 || !pin.every(Boolean))
      throw fieldError(field, `Write “${part}” as a name and a version, such as numpy==1.26.4.`);
    return pin;
  });
  return pins.length > 0 ? JSON.stringify(Object.fromEntries(pins)) : undefined;
}
