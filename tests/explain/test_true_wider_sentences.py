"""# ALIAS test_true_wider_sentences.triangle -> test_true_component_sentences.triangle"""

from tests.explain.test_true_component_sentences import triangle

__all__ = ["triangle"]
