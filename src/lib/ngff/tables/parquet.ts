import { parquetMetadata, parquetRead, parquetSchema, type ColumnData } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { cellsOf, columnOf } from './columns';
import type { Column } from './table';

const TYPES = { float: 'DOUBLE', integer: 'INT64', boolean: 'BOOLEAN', text: 'STRING' } as const;

export async function parseParquet(bytes: Uint8Array): Promise<Column[]> {
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquetMetadata(file);
  const chunks: ColumnData[] = [];
  await parquetRead({ file, metadata, compressors, onChunk: (chunk) => chunks.push(chunk) });
  return parquetSchema(metadata).children.map(({ element: { name, type } }) => {
    const cells = Array<unknown>(Number(metadata.num_rows));
    for (const { columnName, columnData, rowStart } of chunks) {
      if (columnName !== name) continue;
      for (let row = 0; row < columnData.length; row++) cells[rowStart + row] = columnData[row];
    }
    const column = columnOf(name, cells, type === 'DOUBLE' || type === 'FLOAT');
    const isBlankText = type === 'BYTE_ARRAY' && cells.every((cell) => cell == null);
    return isBlankText ? { name, kind: 'text', values: Array.from(cells, () => '') } : column;
  });
}

export function formatParquet(columns: Column[]): Uint8Array<ArrayBuffer> {
  const columnData = columns.map((column) => {
    const cells = cellsOf(column);
    const data =
      column.kind === 'integer'
        ? cells.map((cell) => (cell === null ? null : BigInt(cell)))
        : cells;
    return { name: column.name, type: TYPES[column.kind], data };
  });
  return new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 100_000 }));
}
