import * as z from 'zod';

const module = z.enum(['FolderManagement', 'SharePoint', 'ThirdParty', 'Profile']);

/** A .NET server may add a time of day to a date. */
const day = z
  .string()
  .transform((written) => written.replace(/T.*/, ''))
  .pipe(z.iso.date())
  .nullish();

export const locationReply = z.looseObject({
  id: z.string(),
  module,
  type: z.string(),
  location: z.string(),
  supplementary_permissions: z.boolean().nullish(),
});

export const collectionReply = z.looseObject({
  resource_group_id: z.string(),
  admin_group: z.string(),
  browse_group: z.string(),
});

export const resourceGroupReply = z.looseObject({ description: z.string().nullish() });

export const permissionReply = z.looseObject({
  id: z.string(),
  module,
  location: z.string(),
  subject_type: z.enum(['User', 'Profile']).default('User'),
  user_id: z.string(),
  permission: z.string(),
  valid_from: day,
  valid_through: day,
  comment: z.string().nullish(),
});

export const personReply = z.looseObject({ user_id: z.string() });

export const levelReply = z.looseObject({ permission: z.string().nullish() });

const errorReply = z.looseObject({
  message: z.string().nullish(),
  model_state: z.record(z.string(), z.array(z.string()).nullable()).nullish(),
});

export function explain(body: unknown): string | undefined {
  const { message, model_state } = errorReply.safeParse(body).data ?? {};
  const details = Object.entries(model_state ?? {}).map(
    ([field, errors]) => `${field}: ${errors?.join(' ') ?? ''}`,
  );
  return [message, ...details].filter(Boolean).join(' ') || undefined;
}

export type Location = z.output<typeof locationReply>;

/** One level of one subject on one location. */
export type Row = z.output<typeof permissionReply>;
