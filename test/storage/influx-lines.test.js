import { expect, test } from 'vitest';
import { sampleLine, tankLine } from '../../collector/storage/influx/lines.ts';

test("a reading's line says what that reading does, whatever the one before it said", () => {
  const first = { time: 1, bus: 'b 1', device: 's=1', channel: 2, quantity: 'level', value: 1.5, quality: 'good' };
  const changes = [
    {},
    { time: 2, value: -1e-7 },
    { quality: 'uncertain', reason: 'a="b"' },
    { quality: 'bad', reason: 'dry', value: null },
    { source: 'archive' },
    { bus: 'b2' },
    { channel: 3 },
    { value: 0 },
  ];
  expect(changes.map((change) => sampleLine({ ...first, ...change }))).toEqual([
    'reading,bus=b\\ 1,channel=2,device=s\\=1,quantity=level quality="good",value=1.5 1',
    'reading,bus=b\\ 1,channel=2,device=s\\=1,quantity=level quality="good",value=-1e-7 2',
    'reading,bus=b\\ 1,channel=2,device=s\\=1,quantity=level quality="uncertain",reason="a=\\"b\\"",value=1.5 1',
    'reading,bus=b\\ 1,channel=2,device=s\\=1,quantity=level quality="bad",reason="dry" 1',
    'reading,bus=b\\ 1,channel=2,device=s\\=1,quantity=level quality="good",source="archive",value=1.5 1',
    'reading,bus=b2,channel=2,device=s\\=1,quantity=level quality="good",value=1.5 1',
    'reading,bus=b\\ 1,channel=3,device=s\\=1,quantity=level quality="good",value=1.5 1',
    'reading,bus=b\\ 1,channel=2,device=s\\=1,quantity=level quality="good",value=0 1',
  ]);
});

test("so does a figure's, when its tank changes product or the figure its basis", () => {
  const first = { time: 1, tank: 'T,1', product: 'ДТ', quantity: 'volume', value: 7, quality: 'good', basis: 'table' };
  const changes = [{}, { time: 2, value: 8 }, { basis: undefined }, {}, { product: undefined }, { tank: 'T2' }];
  expect(changes.map((change) => tankLine({ ...first, ...change }))).toEqual([
    'tank,product=ДТ,quantity=volume,tank=T\\,1 basis="table",quality="good",value=7 1',
    'tank,product=ДТ,quantity=volume,tank=T\\,1 basis="table",quality="good",value=8 2',
    'tank,product=ДТ,quantity=volume,tank=T\\,1 quality="good",value=7 1',
    'tank,product=ДТ,quantity=volume,tank=T\\,1 basis="table",quality="good",value=7 1',
    'tank,quantity=volume,tank=T\\,1 basis="table",quality="good",value=7 1',
    'tank,product=ДТ,quantity=volume,tank=T2 basis="table",quality="good",value=7 1',
  ]);
});
