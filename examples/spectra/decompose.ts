// TensorFlow.js has no singular value decomposition. It does the large products here, and ml-matrix the small rest.
import { Matrix, QrDecomposition, SingularValueDecomposition } from 'ml-matrix';
import { tf } from 'tfjs-fss';

/** Rounds of subspace iteration, and the vectors that it carries beyond those asked for. */
const [ROUNDS, SPARE] = [4, 24];

const toMatrix = (tensor: tf.Tensor): Matrix => new Matrix(tensor.arraySync() as number[][]);
const toTensor = (matrix: Matrix): tf.Tensor2D => tf.tensor2d(matrix.to2DArray());
const orthonormal = (columns: tf.Tensor): tf.Tensor2D =>
  toTensor(new QrDecomposition(toMatrix(columns)).orthogonalMatrix);

/** The leading `count` singular values of a square matrix, and their vectors as columns: matrix ≈ left · diag · rightᵀ. */
export function leadingSingular(
  matrix: tf.Tensor2D,
  count: number,
): { values: number[]; left: tf.Tensor; right: tf.Tensor } {
  return tf.tidy(() => {
    const [size] = matrix.shape;
    const width = Math.min(size, count + SPARE);
    let basis: tf.Tensor2D = width === size ? tf.eye(size) : tf.randomNormal([size, width], 0, 1, 'float32', 1);
    for (let round = 0; width < size && round < ROUNDS; round++) {
      basis = orthonormal(matrix.matMul(orthonormal(matrix.matMul(basis)), true));
    }
    const small = new SingularValueDecomposition(toMatrix(matrix.matMul(basis)));
    const leading = (vectors: Matrix): tf.Tensor2D => toTensor(vectors).slice([0, 0], [-1, count]);
    return {
      values: small.diagonal.slice(0, count),
      left: leading(small.leftSingularVectors),
      right: basis.matMul(leading(small.rightSingularVectors)),
    };
  });
}
