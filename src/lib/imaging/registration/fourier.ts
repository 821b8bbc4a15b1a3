import Fft from 'fft.js';

/** Complex numbers, each as its real and then its imaginary part. */
export type Complex = Float64Array;

function multiply(a: Complex, b: Complex, product: Complex, count: number): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const real = a[i] * b[i] - a[i + 1] * b[i + 1];
    product[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    product[i] = real;
  }
}

/** The discrete Fourier transform of a line, in place. Bluestein's method makes any length one of a power of two. */
function lineTransform(length: number): (line: Complex) => void {
  const isPower = (length & (length - 1)) === 0;
  const size = isPower ? length : 2 ** Math.ceil(Math.log2(2 * length - 1));
  const fft = new Fft(size);
  const [padded, spectrum, filter] = [0, 1, 2].map(() => new Float64Array(2 * size));
  if (isPower) return (line) => (fft.transform(spectrum, line), line.set(spectrum));

  const chirp = new Float64Array(2 * length);
  for (let i = 0; i < length; i++) {
    const angle = (Math.PI * ((i * i) % (2 * length))) / length;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * i);
    for (const at of [i, (size - i) % size]) padded.set([Math.cos(angle), Math.sin(angle)], 2 * at);
  }
  fft.transform(filter, padded);
  return (line) => {
    multiply(line, chirp, padded.fill(0), length);
    fft.transform(spectrum, padded);
    multiply(spectrum, filter, spectrum, size);
    fft.inverseTransform(padded, spectrum);
    multiply(padded, chirp, line, length);
  };
}

/** Transforms along every axis, in place. `lengths` starts with the axis whose values are adjacent. */
export function fourierTransform(data: Complex, lengths: number[]): void {
  let stride = 2;
  for (const length of lengths.filter((each) => each > 1)) {
    const [transform, line] = [lineTransform(length), new Float64Array(2 * length)];
    for (let block = 0; block < data.length; block += stride * length) {
      for (let first = block; first < block + stride; first += 2) {
        for (let i = 0, at = first; i < line.length; i += 2, at += stride) {
          line[i] = data[at];
          line[i + 1] = data[at + 1];
        }
        transform(line);
        for (let i = 0, at = first; i < line.length; i += 2, at += stride) {
          data[at] = line[i];
          data[at + 1] = line[i + 1];
        }
      }
    }
    stride *= length;
  }
}
