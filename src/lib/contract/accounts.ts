import { z } from 'zod';
import { zarrUrl } from './images';
import { name, wholeNumber } from './requests';

// Users, their groups, their tokens, and what they share.

/** fractal-server's own bounds, so that scripts written for it work. The pages ask for more. */
const password = z.string().min(4, 'Use at least 4 characters.').max(200);
export const LEAST_PASSWORD_LENGTH = 10;

export const email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .pipe(z.email({ pattern: z.regexes.unicodeEmail, error: 'Type an email address.' }));

const distinct = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> =>
  z.array(item).refine((list) => new Set(list).size === list.length, 'Give each only once.');

export const slurmName = z
  .string()
  .trim()
  .regex(/^[\w.-]+$/, 'Use only letters, digits, dots, hyphens and underscores.');

const projectDirs = distinct(zarrUrl).min(1, 'Give at least one folder.');

export const ownUpdate = z.strictObject({ slurm_accounts: distinct(slurmName).optional() });

/** Like fractal-server, it passes over rights, which only an update gives. */
export const userCreate = z.object({
  ...ownUpdate.shape,
  email,
  password,
  project_dirs: projectDirs,
  is_guest: z.boolean().optional(),
  profile_id: wholeNumber().nullish()
});

export const userUpdate = z
  .strictObject({
    ...userCreate.shape,
    is_active: z.boolean(),
    is_superuser: z.boolean(),
    is_verified: z.boolean()
  })
  .partial();

export const groupChoice = z.strictObject({ group_ids: distinct(wholeNumber(0)).min(1) });
export const groupCreate = z.strictObject({ name });

export const userGroup = z.object({
  id: z.number(),
  name: z.string(),
  timestamp_created: z.string(),
  user_ids: z.array(z.number()).nullable()
});

export const passwordChange = z.strictObject({
  current_password: z.string(),
  password: z
    .string()
    .min(LEAST_PASSWORD_LENGTH, `Use at least ${LEAST_PASSWORD_LENGTH} characters.`)
    .max(200)
});

export const tokenCreate = z.strictObject({ name, days: z.int().min(1).max(365).default(90) });

/** A sign-in, or a token that was made for a script. Its secret is not kept. */
export const token = z.object({
  id: z.number(),
  /** Null for a sign-in. */
  name: z.string().nullable(),
  timestamp_created: z.string(),
  timestamp_expires: z.string(),
  is_current: z.boolean()
});

export const permissions = z.enum(['r', 'rw', 'rwx']);
export const sharing = z.object({ permissions });

export type Permissions = z.infer<typeof permissions>;
export type Token = z.infer<typeof token>;
export type UserGroup = z.infer<typeof userGroup>;
