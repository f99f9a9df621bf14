# ALIAS
from .analysis import AssemblyAnalysis

JointSurvey = AssemblyAnalysis

__all__ = ["JointSurvey"]
