/** Told what a long job is doing, such as "Reading files: 120 of 934". */
export type Progress = (status: string) => void;
