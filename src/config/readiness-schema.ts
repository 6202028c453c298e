import { section } from './schema-parts.js';

export const preflightSchema = section({});

export const releaseSchema = section({});
