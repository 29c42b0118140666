import { expect, it } from 'vitest';
import { randomStream } from '../../examples/simulators/random.js';
import { STUDIES } from '../../examples/simulators/studies.js';
import { readRows } from './rows.js';

it.each(STUDIES)('ships the $name tables that the simulator makes', (study) => {
  const [size] = study.sizes;
  const [control] = study.grid(size);
  const measured = study.simulate(size, control, study.length, randomStream(1, study.name, size, control));
  for (const [observable, { value, error }] of Object.entries(measured)) {
    const [firstRow] = readRows(`examples/data/${study.name}-${observable}.dat`);
    expect(firstRow).toEqual([size, control, Number(value.toPrecision(6)), Number(error.toPrecision(3))]);
  }
});
