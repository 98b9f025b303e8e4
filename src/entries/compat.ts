import './capi.ts';

export * from '../compat/public.ts';
