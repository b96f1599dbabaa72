import { parquetMetadata, parquetReadObjects } from 'hyparquet';

/** A Parquet file's rows, the type of each column, and the number of rows in each group. */
export async function readParquet(bytes) {
  const file = new Uint8Array(bytes).slice().buffer;
  const { schema, row_groups: groups } = parquetMetadata(file);
  return {
    rows: await parquetReadObjects({ file }),
    types: Object.fromEntries(schema.slice(1).map(({ name, type, converted_type }) => [name, converted_type ?? type])),
    groups: groups.map(({ num_rows }) => Number(num_rows)),
  };
}
