namespace Texgraft.Core;

/// <summary>A small symmetric, positive definite matrix, factored as L times its transpose.</summary>
public sealed class Cholesky
{
    private readonly double[,] lower;
    private readonly int size;

    /// <param name="matrix">Only the diagonal and what lies below it are read.</param>
    public Cholesky(double[,] matrix)
    {
        size = matrix.GetLength(0);
        lower = new double[size, size];
        for (int row = 0; row < size; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double rest = matrix[row, column];
                for (int k = 0; k < column; k++)
                {
                    rest -= lower[row, k] * lower[column, k];
                }

                lower[row, column] = row == column ? Math.Sqrt(Math.Max(rest, 1e-30)) : rest / lower[column, column];
            }
        }
    }

    /// <summary>
    /// Divides by L, in place. Under a covariance, the length that is left is the Mahalanobis distance.
    /// </summary>
    public void Whiten(Span<double> vector)
    {
        for (int row = 0; row < size; row++)
        {
            for (int k = 0; k < row; k++)
            {
                vector[row] -= lower[row, k] * vector[k];
            }

            vector[row] /= lower[row, row];
        }
    }

    /// <summary>Divides by the whole matrix, in place.</summary>
    public void Solve(Span<double> vector)
    {
        Whiten(vector);
        for (int row = size - 1; row >= 0; row--)
        {
            for (int k = row + 1; k < size; k++)
            {
                vector[row] -= lower[k, row] * vector[k];
            }

            vector[row] /= lower[row, row];
        }
    }
}
