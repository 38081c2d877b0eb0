;;; test.el --- Run the Emacs snippet of docs/editors.md  -*- lexical-binding: t -*-

;;; Commentary:

;; Run it through editors/check, which puts the server on the PATH.

;;; Code:

(require 'ert)
(require 'eglot)
(require 'flymake)

(defconst ordo-test-page
  (expand-file-name "../../docs/editors.md" (file-name-directory (macroexp-file-name)))
  "The page that has the snippet.")

(defun ordo-test-load-snippet ()
  "Evaluate the block of Emacs Lisp in `ordo-test-page'."
  (with-temp-buffer
    (insert-file-contents ordo-test-page)
    (re-search-forward "^```elisp\n\\([^`]*\\)```")
    (eval-region (match-beginning 1) (match-end 1))))

(defun ordo-test-see (text)
  "Wait until a diagnostic of this buffer has TEXT."
  (let ((deadline (+ (float-time) 60))
        (shown ""))
    (while (and (not (string-search text shown)) (< (float-time) deadline))
      (accept-process-output nil 0.05)
      (flymake-start)
      (setq shown (mapconcat #'flymake-diagnostic-text (flymake-diagnostics) "\n")))
    (should (string-search text shown))))

(ert-deftest ordo-test-verdicts-follow-a-save ()
  (ordo-test-load-snippet)
  (let ((folder (make-temp-file "ordo" t)))
    (unwind-protect
        (with-current-buffer (find-file (expand-file-name "a.ordo" folder))
          (should (eq major-mode 'ordo-mode))
          (insert "count x y where cycle(5) |= E(x, y)\n")
          (save-buffer)
          (call-interactively #'eglot)
          (ordo-test-see "= 10")
          (insert "assert cycle(5) |= false\n")
          (save-buffer)
          (ordo-test-see "the assertion is false")
          (eglot-shutdown (eglot-current-server)))
      (delete-directory folder t))))

;;; test.el ends here
