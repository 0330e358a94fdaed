export interface ByteRange {
  offset: number;
  length: number;
}
