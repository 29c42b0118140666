// What every ratio is taken against: jaxfss's recipe, ported as plainly as can be to eager TensorFlow.js.
// A rational network of 20, 20 and 1 units, three critical parameters, Adam. Prints the seconds of 10,000 steps.
import { CriticalData, tf } from 'tfjs-fss';

const [WARM_UP, TIMED, FULL] = [100, 500, 10_000];
const RATIONAL = { numerator: [1.1915, 1.5957, 0.5, 0.0218], denominator: [2.383, 0, 1] };

tf.enableProdMode();
const { systemSize, temperature, observable } = (await CriticalData.fromFile(process.argv[1])).trainingData;
const logSize = systemSize.log();
const trainable = (value: number): tf.Variable => tf.variable(tf.scalar(value));
const [tc, c1, c2] = [trainable(0), trainable(0.7), trainable(0.1)];

function dense(inputs: number, units: number): (input: tf.Tensor) => tf.Tensor {
  const kernel = tf.variable(tf.randomNormal([inputs, units], 0, 1 / Math.sqrt(inputs), 'float32', inputs + units));
  const bias = tf.variable(tf.zeros([units]));
  return (input) => input.matMul(kernel).add(bias);
}

function polynomial(coefficients: readonly number[]): (input: tf.Tensor) => tf.Tensor {
  const [leading, ...others] = coefficients.map(trainable);
  return (input) => others.reduce<tf.Tensor>((value, next) => value.mul(input).add(next), leading);
}

function rational(): (input: tf.Tensor) => tf.Tensor {
  const [above, below] = [polynomial(RATIONAL.numerator), polynomial(RATIONAL.denominator)];
  return (input) => above(input).div(below(input));
}

const layers = [dense(1, 20), rational(), dense(20, 20), rational(), dense(20, 1)];
const optimizer = tf.train.adam(1e-3);
let started = 0;
for (let step = 0; step < WARM_UP + TIMED; step++) {
  if (step === WARM_UP) started = performance.now();
  optimizer.minimize(() => {
    const [x, y] = [temperature.sub(tc).mul(c1.mul(logSize).exp()), observable.mul(c2.mul(logSize).exp())];
    return layers
      .reduce((value, layer) => layer(value), x)
      .sub(y)
      .square()
      .mean();
  });
}
console.log(((performance.now() - started) / 1000) * (FULL / TIMED));
