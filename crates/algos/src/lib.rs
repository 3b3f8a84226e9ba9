//! Power series algorithms, generic over the transform.
