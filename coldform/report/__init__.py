"""Pictures and words: the HTML report, figures for papers, and plots in a notebook. No engineering."""
