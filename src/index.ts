export { EngineError, GatepostError, UsageError } from './model/errors.js';
