// The parts of the configuration that the checks see. Keys are spelled as users write them.

export interface Layer {
  name: string;
  paths: string[];
}

export interface TiersSettings {
  /** Lowest first. */
  layers?: Layer[];
  preset?: 'feature-sliced';
  allow_type_imports: boolean;
  cycles: boolean;
}

export interface SecretsSettings {
  custom: { id: string; pattern: string }[];
  allow: string[];
}

export interface WebhooksSettings {
  /** Empty means all. */
  providers: string[];
  verifiers: { module: string; function: string; provider?: string }[];
}

/** Plain data, so that it can be hashed for the cache and sent to a worker thread. */
export interface CheckSettings {
  tiers: TiersSettings;
  secrets: SecretsSettings;
  webhooks: WebhooksSettings;
  includeTests: boolean;
}
