//! Execution protocols, accuracy certificates and their residuals (paper, section 2.4.1).
