"""What a solver may ask of a transform."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.sparse.linalg import LinearOperator

from seisinterp.gather import Array


class Transform(ABC):
    """An invertible map from real data of `shape` to an array of coefficients."""

    shape: tuple[int, ...]

    @abstractmethod
    def forward(self, data: Array) -> Array:
        """The coefficients of `data`."""

    @abstractmethod
    def inverse(self, coefficients: Array) -> Array:
        """The data that `coefficients` stand for."""

    def inverse_adjoint(self, data: Array) -> Array:
        """The adjoint of `inverse`. For a tight frame, the default, that is `forward`."""
        return self.forward(data)

    def as_operator(self) -> LinearOperator:
        """`inverse` and its adjoint on flat real vectors, for SciPy's and PyLops' solvers.

        Complex coefficients appear as pairs of real and imaginary parts.
        """
        example = self.forward(np.zeros(self.shape, dtype=np.float32))

        def synthesise(vector: Array) -> Array:
            values = np.ascontiguousarray(vector.ravel(), dtype=np.float32).view(example.dtype)
            return self.inverse(values.reshape(example.shape)).ravel()

        def analyse(vector: Array) -> Array:
            values = self.inverse_adjoint(vector.reshape(self.shape).astype(np.float32))
            return values.ravel().view(np.float32)

        size = (int(np.prod(self.shape)), example.nbytes // 4)
        return LinearOperator(size, matvec=synthesise, rmatvec=analyse, dtype=np.float32)

    def _checked(self, values: Array) -> Array:
        if np.shape(values) != self.shape:
            raise ValueError(f"this transform is for shape {self.shape}, not {np.shape(values)}")
        return np.asarray(values, dtype=np.float32)
