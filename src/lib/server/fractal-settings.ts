/** How to work in front of a fractal-server. */
export interface FractalSettings {
  server: string;
  /** A fractal-data service to read pixels from, where this machine cannot see the files. */
  data?: string;
  oauthClient?: string;
  patienceSeconds: number;
}

function webAddress(name: string): string | undefined {
  const value = process.env[name]?.trim();
  if (value && !(/^https?:\/\//i.test(value) && URL.canParse(value)))
    throw new Error(`${name} is "${value}". Give an address such as http://localhost:8000.`);
  return value || undefined;
}

/** Undefined means the embedded engine. */
export function readFractalSettings(): FractalSettings | undefined {
  const server = webAddress('FRACTAL_SERVER_HOST');
  if (!server) return undefined;
  const patienceSeconds = Number(process.env.FRACTAL_SERVER_TIMEOUT || 30);
  if (!(patienceSeconds > 0))
    throw new Error('FRACTAL_SERVER_TIMEOUT must be a number of seconds.');
  return {
    server,
    patienceSeconds,
    data: webAddress('FRACTAL_DATA_URL'),
    oauthClient: process.env.FRACTAL_OAUTH_CLIENT_NAME?.trim() || undefined
  };
}
