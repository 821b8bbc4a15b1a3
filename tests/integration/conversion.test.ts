import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { diskStore } from '$lib/disk/disk-store';
import { Image } from '$lib/ngff/image';
import { writeCellVoyager } from '../../src/engine/example/cellvoyager-writer';
import { encodeTiff } from '../../src/engine/example/tiff';
import { operetta } from '../../src/tasks/readers/operetta';
import { NUCLEI, writeAcquisition } from '../support/acquisition';
import { platework, scratch, spawnPlatework } from '../support/platework';
import { shared, sharedIsMissing } from '../support/shared';
import { contentsOf, runTask } from '../support/task-units';

const fileOf = (column, z = 1, c = 1) => `small_B0${column}_T0001F001L01A01Z0${z}C0${c}.tif`;

async function setUp(wells = { 2: NUCLEI, 3: NUCLEI, 4: NUCLEI }) {
  const folder = scratch(onTestFinished);
  const [source, out] = [await writeAcquisition(join(folder, 'raw'), wells), join(folder, 'out')];
  return {
    folder,
    source,
    out,
    convert: (args) =>
      runTask('Convert images', { zarr_dir: out, sources: [{ path: source }], ...args }),
    open: (column) => Image.open(diskStore(join(out, `small.zarr/B/0${column}/0`)))
  };
}

const wellsOf = ({ updates }) => updates.map(({ attributes }) => attributes.well);

describe('choosing', () => {
  test.each([
    [['b3'], ['B03']],
    [
      ['B04', 'B/02'],
      ['B02', 'B04']
    ],
    [['B02, B04'], ['B02', 'B04']],
    [['C04-A03'], ['B03', 'B04']],
    [['B'], ['B02', 'B03', 'B04']],
    [['4'], ['B04']]
  ])('the wells %j gives %j', async (wells, expected) => {
    expect(wellsOf(await (await setUp()).convert({ wells }))).toEqual(expected);
  });

  test.each([
    [{ wells: ['C09'] }, 'The source has no well "C09". Choose from "B02".'],
    [
      { only_channels: ['DAPI'] },
      'The images have no channel "DAPI". Choose from "A01_C01", "A01_C02".'
    ],
    [{ channels: [{ wavelength_id: 'A01_C01', acquisition: 1 }] }, 'There is no round 1'],
    [{ storage: { shards: [{ x: 128 }] } }, 'Shards need NGFF 0.5.']
  ])('%j is explained before anything is written', async (args, message) => {
    const { convert, out } = await setUp({ 2: NUCLEI });
    expect((await convert(args)).errors).toEqual([expect.stringContaining(message)]);
    expect(existsSync(out)).toBe(false);
  });

  test('a channel of another size stops only a conversion that includes it', async () => {
    const { convert, source, open } = await setUp({ 2: NUCLEI });
    const detail = join(source, 'MeasurementDetail.mrf');
    writeFileSync(
      detail,
      readFileSync(detail, 'utf8').replace('HorizontalPixels="128"', 'HorizontalPixels="64"')
    );
    expect((await convert()).errors[0]).toContain(
      'A01_C01 has 64×128 pixels of 0.5 µm, and A01_C02 has 128×128'
    );
    await convert({ only_channels: ['a01_c02'] });
    expect((await open(2)).channels).toMatchObject([{ label: 'A01_C02' }]);
  });

  test('rounds are converted well by well, and a time series keeps its order', async () => {
    const { folder, convert, source, open } = await setUp({ 2: NUCLEI, 3: NUCLEI });
    const planes = [10, 2, 1].map((TimePoint) => ({
      place: { Row: 2, Column: 2, FieldIndex: 1, ZIndex: 1, Ch: 1, TimePoint },
      position: { X: 0, Y: 0, Z: 0 },
      pixels: Uint16Array.of(TimePoint)
    }));
    await writeCellVoyager(
      join(folder, 'live'),
      'small',
      { width: 1, height: 1, pixelSize: 1 },
      planes
    );
    const { updates } = await convert({
      sources: [{ path: join(folder, 'live') }, { path: source }, { path: source }]
    });
    expect(updates.map(({ zarr_url }) => zarr_url.slice(-4))).toEqual([
      '02/0',
      '02/1',
      '02/2',
      '03/1',
      '03/2'
    ]);
    const { finest } = await open(2);
    expect(
      await Promise.all([0, 1, 2].map(async (t) => (await finest.readPlane({ t })).data[0]))
    ).toEqual([1, 2, 10]);
  });
});

describe('missing and damaged files', () => {
  test('are all named in one message, and can be gone on without', async () => {
    const { convert, source, open } = await setUp();
    rmSync(join(source, fileOf(2)));
    truncateSync(join(source, fileOf(2, 2, 2)), 5000);
    writeFileSync(join(source, fileOf(4)), encodeTiff(new Uint16Array(6), 3));
    const first = await convert();
    const message = `3 files in ${source} are missing or damaged. Copy them again from the microscope, or switch on "Go on without missing or damaged files" (skip_bad_files). The files: ${fileOf(2)} is missing. ${fileOf(2, 2, 2)} is cut short: it has 5000 of at least 32896 bytes. ${fileOf(4)} has 3×2 pixels, where 128×128 are expected.`;
    expect([first.errors, wellsOf(first)]).toEqual([[message, message], ['B03']]);

    const second = await convert({ skip_bad_files: true });
    expect([second.errors, wellsOf(second)]).toEqual([[], ['B02', 'B03', 'B04']]);
    const { finest } = await open(2);
    const isBlack = async (c, z) => !(await finest.readPlane({ c, z })).data.some(Boolean);
    expect(await Promise.all([isBlack(0, 0), isBlack(0, 1), isBlack(1, 0), isBlack(1, 1)])).toEqual(
      [true, false, false, true]
    );
    expect((await convert()).errors).toEqual([message, message]);
  });

  test('in a folder of loose images stop the step until it may go on', async () => {
    const { folder, convert } = await setUp({});
    const path = join(folder, 'loose');
    mkdirSync(path);
    writeFileSync(join(path, 'good'), encodeTiff(new Uint16Array(6), 3));
    writeFileSync(join(path, 'empty.TIF'), '');
    expect((await convert({ sources: [{ path }] })).errors).toEqual([
      expect.stringContaining('empty.TIF is cut short')
    ]);
    expect((await convert({ sources: [{ path }], skip_bad_files: true })).updates).toHaveLength(1);
  });
});

describe.skipIf(sharedIsMissing)('real folders', () => {
  function litter(folder) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      writeFileSync(join(folder, `._${entry.name}`), '\0\x05\x16\x07');
      if (entry.isDirectory()) litter(path);
      else if (/\.(xml|ome|mlf|mrf)$/.test(path))
        writeFileSync(path, `\uFEFF${readFileSync(path, 'utf8').replace('\uFEFF', '')}`, 'utf16le');
      else
        renameSync(
          path,
          path.replace(/\.(tiff?|png)$/, (extension) => extension.toUpperCase())
        );
    }
    writeFileSync(join(folder, 'Thumbs.db'), 'junk');
    writeFileSync(join(folder, 'plate_thumbnail.tif'), encodeTiff(new Uint16Array(4), 2));
  }

  test.each([
    'cellvoyager-cardio-rebuilt',
    'imagexpress-2wells-zstack',
    'operetta-1well',
    'ome-tiff/viv',
    'organoids-two-rounds/R1',
    'imaris-minimal'
  ])(
    '%s converts alike with litter, capitals and UTF-16, in a folder with an odd name',
    async (name) => {
      const folder = scratch(onTestFinished);
      const [clean, untidy] = [shared('data/raw', name), join(folder, 'Jürg #2 (50%)', name)];
      cpSync(clean, untidy, { recursive: true });
      litter(untidy);
      const outputs = [];
      for (const [index, path] of [clean, untidy].entries()) {
        const wells = name.startsWith('imagexpress') ? ['E08'] : [];
        const zarr_dir = join(folder, `out ${index}`);
        expect(
          (await runTask('Convert images', { zarr_dir, sources: [{ path }], wells })).errors
        ).toEqual([]);
        outputs.push(await contentsOf(zarr_dir));
      }
      expect(outputs[1]).toEqual(outputs[0]);
    }
  );

  test.each([
    ['operetta-1well', 'Images/Index.idx.xml', 'r03c03f01p01-ch1sk1fk1fl1.tiff'],
    ['ome-tiff/viv', 'multifile.companion.ome', 'multifile-Z1.ome.tiff']
  ])(
    'a name in %s cannot lead out of its folder, and entities are not expanded',
    async (name, metadata, image) => {
      const folder = scratch(onTestFinished);
      cpSync(shared('data/raw', name), join(folder, 'raw'), { recursive: true });
      const path = join(folder, 'raw', metadata);
      const [text, outside] = [readFileSync(path, 'utf8'), join(path, '../..', image)];
      renameSync(join(path, '..', image), outside);
      const errorsWith = async (edited) => {
        writeFileSync(path, edited);
        return (
          await runTask('Convert images', { zarr_dir: join(folder, 'out'), sources: [{ path }] })
        ).errors;
      };
      for (const named of [`../${image}`, `..\\${image}`, outside])
        expect(await errorsWith(text.replace(image, named))).toEqual([
          expect.stringContaining(`${image} is missing.`)
        ]);
      expect(await errorsWith(text.replace('?>', '?><!DOCTYPE a [<!ENTITY b "c">]>'))).toEqual([
        expect.stringContaining('declares XML entities')
      ]);
    }
  );

  test("a plate's name cannot lead out of the output folder", async () => {
    const folder = scratch(onTestFinished);
    cpSync(shared('data/raw/operetta-1well'), join(folder, 'raw'), { recursive: true });
    const path = join(folder, 'raw/Images/Index.idx.xml');
    writeFileSync(
      path,
      readFileSync(path, 'utf8').replace('<Name>Test_Sample_BALL', '<Name>../../up')
    );
    await runTask('Convert images', { zarr_dir: join(folder, 'out'), sources: [{ path }] });
    expect(readdirSync(join(folder, 'out'))).toEqual(['_up.zarr']);
  });

  test('an index is parsed once across processes, until a file or a folder behind it changes', async () => {
    const folder = scratch(onTestFinished);
    const [source, cache] = [join(folder, 'raw'), join(folder, 'cache')];
    cpSync(shared('data/raw/operetta-1well'), source, { recursive: true });
    const age = () =>
      readdirSync(source, { recursive: true }).forEach((path) =>
        utimesSync(join(source, path), 1, 1)
      );
    const parsing = vi.fn(operetta.index);
    async function parsesInNewProcess() {
      vi.resetModules();
      (await import('../../src/tasks/readers/operetta')).operetta.index = parsing.mockClear();
      const { images } = await (
        await import('../../src/tasks/readers/open-source')
      ).openSource(source, {}, cache);
      expect(images[0].name).toBe('C03');
      return parsing.mock.calls.length;
    }
    age();
    expect([await parsesInNewProcess(), await parsesInNewProcess()]).toEqual([1, 0]);
    const index = join(source, 'Images/Index.idx.xml');
    const changes = [
      // The size and the date stay as they were.
      () => (
        writeFileSync(index, readFileSync(index, 'utf8').replace('FITC', 'DAPI')),
        utimesSync(index, 1, 1)
      ),
      () => rmSync(join(source, 'Images/r03c03f02p01-ch1sk1fk1fl1.tiff')),
      () => truncateSync(join(cache, 'sources', readdirSync(join(cache, 'sources'))[0]), 300)
    ];
    for (const change of changes) {
      change();
      expect([await parsesInNewProcess(), await parsesInNewProcess()]).toEqual([1, 0]);
    }
  });

  test('`platework info` says what is there, as text and as JSON', async () => {
    const home = scratch(onTestFinished);
    const info = (name, ...flags) =>
      platework('info', shared('data/raw', name), '--home', home, ...flags);
    const { stdout } = await info('imagexpress-2wells-zstack', '--thumbnail', join(home, 'a.png'));
    expect(stdout).toMatch(/Format +ImageXpress\n.*\n +Wells +2 of 96: E07, E08\n/);
    expect(stdout).toContain('1.367 µm, planes 5 µm apart');
    expect(readFileSync(join(home, 'a.png'), 'latin1')).toMatch(/^.PNG/);

    const summary = JSON.parse((await info('cellvoyager-metadata/cardio-2x2', '--json')).stdout);
    expect(summary).toMatchObject({
      wells: ['B03'],
      fields: 4,
      size: { z: 10, x: 2560 },
      thumbnail: null
    });
    expect(summary.faults).toHaveLength(120);
    expect(await info('organoids-two-rounds')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('"R0", "R0-object36-3D", "R1"')
    });
    expect((await info('organoids-two-rounds/R0', '--pattern', '{plate}.tif')).stderr).toContain(
      'has the unknown part {plate}'
    );
  });
});

describe('after an interruption', () => {
  const storage = { chunks: [{ x: 32, y: 32 }], levels: 3 };

  /** The unit of one well, in a process that `ends` half way through its 40th chunk. */
  async function interrupted(ends) {
    const all = await setUp({ 2: NUCLEI });
    const { folder, source, out } = all;
    const unit = async (input, output, env) => {
      writeFileSync(join(folder, 'in.json'), JSON.stringify(input));
      const child = spawnPlatework(
        [
          'task',
          'convert-images',
          '--args-json',
          join(folder, 'in.json'),
          '--out-json',
          join(folder, output)
        ],
        env
      );
      let log = '';
      child.stderr.on('data', (text) => (log += text));
      return { exit: await once(child, 'close'), log };
    };
    await unit({ zarr_dir: out, sources: [{ path: source }], storage }, 'plan.json');
    const trap = `import fs from 'node:fs'; import module from 'node:module';
      const write = fs.writeFileSync; let count = 0;
      fs.writeFileSync = (file, bytes, ...rest) => {
        if (!/\\d$/.test(file) || typeof file !== 'string' || ++count < 40) return write(file, bytes, ...rest);
        write(file, bytes.subarray(0, 20)); ${ends};
      };
      module.syncBuiltinESMExports();`;
    writeFileSync(join(folder, 'trap.mjs'), trap);
    const [call] = JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8')).parallelization_list;
    const end = await unit(call, 'out.json', {
      NODE_OPTIONS: `--import ${join(folder, 'trap.mjs')}`
    });
    expect(existsSync(join(out, 'small.zarr'))).toBe(false);
    const undisturbed = async () => (
      await all.convert({ storage, zarr_dir: join(folder, 'clean') }),
      contentsOf(join(folder, 'clean'))
    );
    return { ...all, end, undisturbed };
  }

  test.each([
    ['a kill', 'process.kill(process.pid, "SIGKILL")', [null, 'SIGKILL'], ''],
    ['a full disk', 'write("/dev/full", bytes)', [1, null], 'The disk is full.']
  ])(
    'by %s, the next run keeps the finished chunks, and not the half-written one',
    async (_, ends, exit, message) => {
      const { end, convert, out, undisturbed } = await interrupted(
        existsSync('/dev/full') ? ends : ends.replace(/^write.*/, 'throw { code: "ENOSPC" }')
      );
      expect(end).toEqual({ exit, log: expect.stringContaining(message) });
      // 39 chunks, and the metadata of three levels.
      expect((await convert({ storage })).lines).toContain(
        'Going on from an earlier run, which finished 42 files.'
      );
      expect(await contentsOf(out)).toEqual(await undisturbed());
    }
  );

  test('a source that has changed since, even with the same sizes and dates, is read from the start', async () => {
    const { convert, source, out, undisturbed } = await interrupted(
      'process.kill(process.pid, "SIGKILL")'
    );
    const file = join(source, fileOf(2));
    const { atime, mtime } = statSync(file);
    writeFileSync(file, encodeTiff(new Uint16Array(128 * 128).fill(5), 128));
    utimesSync(file, atime, mtime);
    expect((await convert({ storage })).lines.join()).not.toContain('Going on');
    expect(await contentsOf(out)).toEqual(await undisturbed());
  });

  test.each([
    ['cut short', (file) => truncateSync(file, 30)],
    ['zeroed', (file) => writeFileSync(file, Buffer.alloc(statSync(file).size))],
    ['lost', (file) => rmSync(file)]
  ])(
    'finished wells are not written again, but one with a chunk that is %s is mended',
    async (_, damage) => {
      const { convert, out } = await setUp();
      await convert({ storage });
      const chunk = (column, level) => join(out, `small.zarr/B/0${column}/0/${level}/0/0/0/0`);
      const [before, untouched] = [await contentsOf(out), statSync(chunk(2, 0)).ctimeMs];
      damage(chunk(3, 0));
      damage(chunk(4, 2));
      expect((await convert({ storage })).errors).toEqual([]);
      expect(await contentsOf(out)).toEqual(before);
      expect(statSync(chunk(2, 0)).ctimeMs).toBe(untouched);
    }
  );

  test('other chunks replace the old ones, and other levels or versions need a decision', async () => {
    const { convert, open } = await setUp({ 2: NUCLEI });
    await convert({ storage });
    await convert({ storage: { levels: 3 } });
    expect((await open(2)).finest.chunkSize.x).toBe(128);
    expect((await convert()).errors[0]).toContain(
      'already holds this image with other axes or levels'
    );
    expect((await convert({ storage: { ngff_version: '0.5' } })).errors[0]).toContain(
      'a plate of another NGFF version'
    );
  });
});
