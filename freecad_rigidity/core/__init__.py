"""The pure core: rigidity theory and sketch diagnosis, with no FreeCAD, Qt or files.

FreeCAD puts every add-on's folder on ``sys.path``, where a package named ``core`` would clash with
other add-ons. So a checkout's ``core/`` folder is no package itself and is reached only from here.
In a wheel its content lies in this folder.
"""

import os as _os

_here = _os.path.dirname(_os.path.realpath(__file__))
if not _os.path.isdir(_os.path.join(_here, "sketch")):
    __path__.append(_os.path.join(_os.path.dirname(_os.path.dirname(_here)), "core"))
