"""Learn once for a whole study, and search each recording with what was learned.

1. `panel.choose_panels` picks, for each label, the few recordings that it is learned from.
2. `learning.learn` has those searched, and returns their `Reference`s.
3. `search.Search.propose` searches one recording with the references.

`extract_all`, the command and the app differ only in where they run these steps.
"""
